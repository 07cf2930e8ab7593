import { createStepUp, type Outcome, type StepUpOptions } from 'stepup-engine';

/** The dialogs that your SDK's customers supply. Each closes when its signal aborts. */
export interface Dialogs {
  /** Resolves to undefined if the person cancels. */
  password(question: {
    attemptsLeft: number;
    retry: boolean;
    signal: AbortSignal;
  }): Promise<string | undefined>;
  selfieConsent(question: { signal: AbortSignal }): Promise<boolean>;
}

/** Wraps the engine in an SDK that uses promises instead of events. */
export function createApprovalsSdk(options: StepUpOptions, dialogs: Dialogs) {
  const stepUp = createStepUp(options);
  let attemptController = new AbortController();

  // A dialog that outlives its attempt must not answer the next one's question.
  async function ask<T>(show: (signal: AbortSignal) => Promise<T>, answer: (reply: T) => boolean) {
    const { signal } = attemptController;
    try {
      const reply = await show(signal);
      if (!signal.aborted && !answer(reply)) stepUp.cancel();
    } catch (error) {
      if (signal.aborted) return;
      stepUp.cancel();
      throw error;
    }
  }

  stepUp.on('getPassword', ({ attemptsLeft, retry }) =>
    ask(
      (signal) => dialogs.password({ attemptsLeft, retry, signal }),
      (password) => stepUp.setPassword(password ?? ''),
    ),
  );
  stepUp.on('getIDVSelfieProcessStartConfirmation', () =>
    ask((signal) => dialogs.selfieConsent({ signal }), stepUp.setIDVSelfieProcessStartConfirmation),
  );
  stepUp.on('onUpdateNotification', () => {
    attemptController.abort();
    attemptController = new AbortController();
  });

  return {
    pending: async () => (await stepUp.getNotifications()).notifications,
    answer: (id: string, action: string): Promise<Outcome> => stepUp.updateNotification(id, action),
    cancel: stepUp.cancel,
    close: stepUp.dispose,
  };
}
