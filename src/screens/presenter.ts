import { type Actor, createActor } from 'xstate';
import type { Guidance } from '../adapters/camera/types.js';
import type { StepUpSnapshot } from '../engine/types.js';
import type { Notification } from '../protocol/notification.js';
import { announce } from './announce.js';
import { AnswerState } from './answer-state.js';
import { type Commands, createCommands } from './commands.js';
import type { Connection } from './connection.js';
import { type NavigationEvent, navigation } from './navigation.js';
import { OpenPage } from './open-page.js';
import { Pacer } from './pacer.js';
import { countDigits } from './pages/answer-pages.js';
import { choosePage } from './pages/choose-page.js';
import type { PageDraft } from './pages/parts.js';
import { RequestList } from './request-list.js';
import type { ApprovalsOptions, Callbacks } from './types.js';
import type { ApprovalsView } from './view.js';
import { createWording, type Wording } from './wording.js';

/** Whether the screen shows the request with this id. A checkout shows only one. */
export const showsRequest = ({ notificationId }: Pick<ApprovalsOptions, 'notificationId'>, id: unknown) =>
  notificationId === undefined || id === notificationId;

/** Follows the engine, decides which page is open, and builds its view. */
export class Presenter {
  readonly #options: ApprovalsOptions<Guidance>;
  readonly #connection: Connection;
  readonly #callbacks: Callbacks;
  readonly #commands: Commands;
  readonly #navigation: Actor<typeof navigation>;
  readonly #pacer: Pacer;
  readonly #list: RequestList;
  readonly #answer: AnswerState;
  #wording = createWording({});
  #page: OpenPage | undefined;

  constructor(options: ApprovalsOptions<Guidance>, connection: Connection, callbacks: Callbacks) {
    const { tapGuardMs = 500, clock } = options;
    const isOurs = (id: unknown) => showsRequest(options, id);
    this.#options = options;
    this.#connection = connection;
    this.#callbacks = callbacks;
    this.#commands = createCommands(options, this.#send, callbacks.onError);
    this.#navigation = createActor(navigation, { input: this.#commands.checkSetUp, ...(clock && { clock }) });
    this.#pacer = new Pacer(tapGuardMs, clock);
    this.#list = new RequestList(this.#pacer, isOurs);
    this.#answer = new AnswerState(isOurs);
    this.#navigation.start().subscribe(callbacks.onChange);
    this.#pacer.actor.start().subscribe(callbacks.onChange);
  }

  setWording(wording: Wording): void {
    this.#wording = wording;
    // Other texts have other lengths, so buttons may move.
    if (this.#page) this.#pacer.guardAll();
  }

  buildView(snapshot: StepUpSnapshot | undefined): ApprovalsView<Guidance> {
    if (snapshot) this.#follow(snapshot);
    const state = this.#navigation.getSnapshot();
    const [id, build] = choosePage(this.#answer, state);
    const page = this.#open(id);
    const isListInSight = id === 'requests' && this.#connection.isActive;
    if (isListInSight) this.#list.trim();
    else this.#list.compact();
    this.#pacer.setCounting(isListInSight && this.#list.hasDeadline);

    const draft = build({
      ...this.#wording,
      options: this.#options,
      commands: this.#commands,
      connection: this.#connection.status,
      list: this.#list,
      pacer: this.#pacer,
      data: state.context,
      page,
      send: this.#send,
      tap: this.#tap,
      closeOutcome: this.#closeOutcome,
    });
    return this.#toView(draft, page.key);
  }

  /** A view that holds nothing of the account. */
  buildEmptyView(): ApprovalsView<Guidance> {
    return this.#toView({ name: 'requests', title: this.#wording.say('requests') }, '');
  }

  /** Ends the timers and whatever a page is waiting for, and makes every handler inert. */
  stop(): void {
    this.#page?.close();
    this.#page = undefined;
    this.#navigation.stop();
    this.#pacer.actor.stop();
    this.#forgetAccount();
  }

  #follow(snapshot: StepUpSnapshot): void {
    const answer = this.#answer;
    const status = this.#connection.update(snapshot.watch);
    if (status === 'live') this.#send({ type: 'connected' });
    if (status === 'signedOut') {
      // Somebody else may sign in next.
      this.#forgetAccount();
      this.#send({ type: 'signedOut' });
    }
    answer.update(snapshot);
    const hasArrival = this.#list.update(snapshot);
    const state = this.#navigation.getSnapshot();
    const isAtHome = state.hasTag('home');
    if (answer.attempt && !isAtHome) this.#send({ type: 'home' });

    // Cancelling a second try at the number leads back to the outcome.
    const hasMovedOn = !isAtHome && !state.matches('number');
    // A new request takes the place of an outcome, unless the person has yet to read that something went wrong.
    const isReplaced = hasArrival && answer.outcome?.status !== 'failed';
    const isFromBeforeStart = !this.#page;
    if (hasMovedOn || isReplaced || isFromBeforeStart) answer.closeOutcomeIfCertain();
  }

  #open(id: string): OpenPage {
    if (this.#page?.id !== id) {
      this.#page?.close();
      this.#page = new OpenPage(id, this.#pacer.guardAll(), this.#callbacks);
      this.#list.compact();
    }
    return this.#page;
  }

  #toView(draft: PageDraft, key: string): ApprovalsView<Guidance> {
    const { language, direction } = this.#wording;
    const page = { toolbar: [], cards: [], notices: [], buttons: [], ...draft, key };
    return { language, direction, page, announcement: announce(page, this.#wording) };
  }

  #forgetAccount(): void {
    this.#list.clear();
    this.#answer.notification = undefined;
  }

  // The functions below are handed to the commands and the pages.

  readonly #send = (event: NavigationEvent): void => {
    if (this.#navigation.getSnapshot().status === 'active') this.#navigation.send(event);
  };

  readonly #tap = (notification: Notification, action: string, number?: string): void => {
    if (!number && countDigits(notification, action)) {
      this.#send({ type: 'number', data: { notification, action } });
      return;
    }
    // An attempt may end before any snapshot has shown it.
    this.#answer.notification = notification;
    this.#commands.answer(notification, action, number);
    if (!this.#navigation.getSnapshot().hasTag('home')) this.#send({ type: 'home' });
  };

  readonly #closeOutcome = (): void => {
    this.#answer.closeOutcome();
    this.#callbacks.onChange();
  };
}
