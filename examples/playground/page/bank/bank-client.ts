import type { Notification } from 'stepup-engine';
import type { StatusRecord } from 'stepup-verifier';
import type { ReceiptCheck } from 'stepup-verifier/client';
import type { PageConfig, SentList } from '../../api-types.js';
import { buildFloodBodies, buildRequestBody } from './requests.js';

/** A client for the bank's back end. Each method rejects with a message that can be shown on screen. */
export function createBankClient(config: PageConfig) {
  /** Sends a POST if there is a body, and a GET otherwise. */
  async function call<Reply>(path: string, body?: string, signal?: AbortSignal): Promise<Reply> {
    const response = await fetch(`/bank/${path}`, {
      headers: { authorization: `Bearer ${config.sessionToken}`, 'content-type': 'application/json' },
      signal: signal ?? null,
      ...(body !== undefined && { method: 'POST', body }),
    }).catch((cause) => {
      throw new Error('The server did not answer.', { cause });
    });
    if (!response.headers.get('content-type')?.includes('json')) throw new Error(await response.text());
    const reply = await response.json();
    if (reply.response_code === 1) throw new Error(`Error ${reply.error_code}: ${reply.error_message}`);
    return reply;
  }

  const post = <Reply>(path: string, body: unknown = {}) => call<Reply>(path, JSON.stringify(body));
  const cancel = (id: string) => post(`requests/${id}/cancel`);

  return {
    send: (text: string) => call('generateRVN.htm', text),
    cancel,
    unlock: () => post('unlock'),
    issueEnrolmentCode: async () => (await post<{ code: string }>('enrolment-code')).code,
    issueCardChallenge: (id: string, signal: AbortSignal) =>
      call<string>(`requests/${id}/card-challenge`, '{}', signal),
    waitForSentList: (since: string, signal: AbortSignal) =>
      call<SentList>(`sent?since=${since}`, undefined, signal),
    receipt: async (id: string) => (await call<{ receipt: string }>(`requests/${id}/receipt`)).receipt,
    verifyReceipt: (receipt: string) => post<ReceiptCheck>('verify-receipt', receipt),
    signAgain: (receipt: string) => post<string>('sign-again', receipt),

    /** Cancels the original request first, so that the same payment is never approved twice. */
    async sendAgain({ id, messages, actions }: Notification): Promise<void> {
      const { status } = await call<StatusRecord>(`getRVNStatus.htm/${id}`);
      if (status === 'UPDATED') return;
      if (status === 'ACTIVE') await cancel(id);
      await post('requests', buildRequestBody(config, messages, actions));
    },

    async flood(): Promise<void> {
      for (const body of buildFloodBodies(config)) await post('requests', body);
    },
  };
}

export type BankClient = ReturnType<typeof createBankClient>;
