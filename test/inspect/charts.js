// Charts that are not ours, as a host would write them.
import { and, assign, createMachine, fromPromise, not, spawnChild } from 'xstate';

// Under visualizer/, `xstate` is version 4, so its tests take version 5 from here.
export { createActor, createMachine } from 'xstate';

const pending = fromPromise(() => new Promise(() => {}));

const quote = createMachine({
  id: 'quote',
  description: 'Keeps an exchange rate fresh',
  initial: 'fetching',
  states: {
    fetching: { invoke: { id: 'fetchRate', src: pending, onDone: 'fresh', onError: 'unavailable' } },
    fresh: { after: { 30000: 'fetching' } },
    unavailable: { type: 'final' },
  },
});

const audit = createMachine({ id: 'audit', on: { note: { actions: () => {} } } });

/** A chart of 40 states, with every kind of state and transition. `approval` is the `invoke` of its step-up. */
export const createTransferChart = (approval = { src: pending }) =>
  createMachine(
    {
      id: 'transfer',
      description: 'A payment abroad, from sign-in to receipt',
      initial: 'signedOut',
      on: { signOut: '.signedOut' },
      states: {
        signedOut: { on: { signIn: 'session' } },
        session: {
          type: 'parallel',
          entry: spawnChild(audit),
          on: { lock: 'locked', touch: { actions: assign({}) } },
          onDone: 'closed',
          states: {
            payment: {
              initial: 'drafting',
              states: {
                drafting: {
                  initial: 'payee',
                  on: { help: 'helping' },
                  onDone: 'screening',
                  states: {
                    payee: { on: { next: 'amount' } },
                    amount: {
                      invoke: { id: 'quote', src: quote },
                      on: { next: { guard: () => true, target: 'review' }, back: 'payee' },
                    },
                    review: { on: { confirm: 'drafted', back: 'amount' } },
                    drafted: { type: 'final' },
                    lastPage: { type: 'history' },
                  },
                },
                helping: { on: { close: 'drafting.lastPage' } },
                screening: {
                  always: [{ guard: and(['isLarge', not('isTrusted')]), target: 'approving' }, 'booking'],
                },
                approving: { invoke: { id: 'approval', ...approval, onDone: 'booking', onError: 'refused' } },
                booking: {
                  initial: 'posting',
                  states: {
                    posting: { invoke: { id: 'post', src: pending, onDone: '#paid', onError: 'waiting' } },
                    waiting: { after: { 2000: 'posting' } },
                  },
                },
                paid: { id: 'paid', type: 'final' },
                refused: { type: 'final' },
              },
            },
            network: {
              initial: 'online',
              states: {
                online: {
                  initial: 'idle',
                  on: { drop: 'offline' },
                  states: { idle: { on: { sync: 'syncing' } }, syncing: { on: { synced: 'idle' } } },
                },
                offline: { after: { 5000: 'probing' } },
                probing: { on: { up: 'online.syncing', down: 'offline', giveUp: 'lost' } },
                lost: { type: 'final' },
              },
            },
            documents: {
              initial: 'none',
              states: {
                none: { on: { attach: 'checking' } },
                checking: {
                  type: 'parallel',
                  onDone: 'attached',
                  states: {
                    upload: {
                      initial: 'sending',
                      states: {
                        sending: { on: { progress: 'sending', sent: 'sent' } },
                        sent: { type: 'final' },
                      },
                    },
                    scan: {
                      initial: 'scanning',
                      states: {
                        scanning: { on: { clean: 'clean', virus: '#rejected' } },
                        clean: { type: 'final' },
                      },
                    },
                  },
                },
                attached: { type: 'final' },
                rejected: { id: 'rejected', on: { retry: 'none' } },
              },
            },
            resume: { type: 'history', history: 'deep' },
          },
        },
        locked: { on: { unlock: 'session.resume' }, after: { 60000: 'expired' } },
        expired: { always: 'signedOut' },
        closed: { on: { finish: 'archived' } },
        archived: { type: 'final' },
      },
    },
    { guards: { isLarge: () => true, isTrusted: () => false } },
  );
