'use client';

export { type UseStepUpOptions, useStepUp } from './use-step-up.js';
