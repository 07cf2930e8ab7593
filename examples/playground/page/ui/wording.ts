import type { AuthLevel } from 'stepup-engine';

export const levelNames: Record<AuthLevel, string> = {
  0: 'No check',
  1: 'Password',
  2: 'App check',
  3: 'Device',
  4: 'Selfie',
};
