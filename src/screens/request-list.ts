import type { StepUpSnapshot } from '../engine/types.js';
import type { Notification } from '../protocol/notification.js';
import { toRecord } from '../protocol/objects.js';
import type { Pacer } from './pacer.js';
import type { Card } from './view.js';

/** A request's place in the list. */
export interface Slot {
  notification: Notification;
  /** Its texts and buttons, to tell a changed request from another copy of the same one. */
  readonly content: string;
  /** The serial number of the change that brought it. */
  readonly arrivedAt: number;
  /** The serial number of the change in which it left. */
  leftAt?: number | undefined;
  /** Its latest card, and what that card was built from. */
  cache?: { readonly inputs: readonly unknown[]; readonly card: Card };
}

const serializeContent = ({ messages, actions }: Notification) => JSON.stringify([messages, actions]);

/**
 * Keeps each request in its place, so that no button moves under the finger. An arrival goes to the end, whatever the
 * server's order, and a request that leaves keeps its place until removing it moves no other.
 */
export class RequestList {
  readonly slots = new Map<string, Slot>();
  /** How many requests could not be read. */
  invalidCount = 0;
  /** Whether any open request expires, and so has a countdown. */
  hasDeadline = false;
  readonly #pacer: Pacer;
  readonly #isOurs: (id: unknown) => boolean;
  #listed: readonly Notification[] | undefined;

  constructor(pacer: Pacer, isOurs: (id: unknown) => boolean) {
    this.#pacer = pacer;
    this.#isOurs = isOurs;
  }

  /** Takes the engine's list. Returns whether a request arrived. */
  update({ notifications, invalid }: StepUpSnapshot): boolean {
    this.invalidCount = invalid.filter(({ raw }) => this.#isOurs(toRecord(raw).notification_uuid)).length;
    if (notifications === this.#listed) return false;
    this.#listed = notifications;
    const ours = notifications.filter(({ id }) => this.#isOurs(id));
    const hasArrival = ours.some(({ id }) => !this.slots.has(id));
    this.hasDeadline = ours.some(({ expiresAt }) => expiresAt);
    this.#place(ours);
    this.#closeAllBut(new Set(ours.map(({ id }) => id)));
    return hasArrival;
  }

  /** Whether this request can still be answered, and has the same texts and buttons as this copy of it. */
  isOpen(notification: Notification): boolean {
    const slot = this.slots.get(notification.id);
    return !!slot && !slot.leftAt && slot.content === serializeContent(notification);
  }

  /** Drops the closed cards at the end that have been shown for long enough. */
  trim(): void {
    const { size } = this.slots;
    for (const [id, { leftAt }] of [...this.slots].reverse()) {
      if (!leftAt || leftAt > this.#pacer.lingered) break;
      this.slots.delete(id);
    }
    // A list that gets shorter may scroll.
    if (this.slots.size < size) this.#pacer.guardAll();
  }

  /** Drops every closed card. It is safe only while the list is out of sight. */
  compact(): void {
    for (const [id, { leftAt }] of this.slots) if (leftAt) this.slots.delete(id);
  }

  clear(): void {
    this.slots.clear();
    this.#listed = undefined;
  }

  #place(notifications: readonly Notification[]): void {
    let arrivedAt: number | undefined;
    let hasResized = false;
    for (const notification of notifications) {
      const slot = this.slots.get(notification.id);
      const content = serializeContent(notification);
      if (slot?.content === content && !slot.leftAt) slot.notification = notification;
      else {
        hasResized ||= !!slot && slot.content !== content;
        arrivedAt ??= this.#pacer.noteChange('appeared');
        this.slots.set(notification.id, { notification, content, arrivedAt });
      }
    }
    // A card whose text has changed may move those below it.
    if (hasResized) this.#pacer.guardAll();
  }

  #closeAllBut(listedIds: ReadonlySet<string>): void {
    let leftAt: number | undefined;
    for (const [id, slot] of this.slots) {
      if (slot.leftAt || listedIds.has(id)) continue;
      leftAt ??= this.#pacer.noteChange('left');
      slot.leftAt = leftAt;
    }
  }
}
