import type { Notification } from '../protocol/notification.js';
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

/**
 * Keeps each request in its place, so that no button moves under the finger. An arrival goes to the end, whatever the
 * server's order, and a request that leaves keeps its place until removing it moves no other.
 */
export class RequestList {
  readonly slots = new Map<string, Slot>();
  #listed: readonly Notification[] | undefined;

  /** Takes the engine's list. `noteChange` gives a change its serial number. Returns whether a request arrived. */
  update(listed: readonly Notification[], noteChange: (type: 'appeared' | 'left') => number): boolean {
    if (listed === this.#listed) return false;
    this.#listed = listed;
    const absent = new Set(this.slots.values());
    let arrivedAt: number | undefined;
    let leftAt: number | undefined;
    let hasArrival = false;
    for (const notification of listed) {
      const slot = this.slots.get(notification.id);
      const content = JSON.stringify([notification.messages, notification.actions]);
      if (slot) absent.delete(slot);
      else hasArrival = true;
      if (slot?.content === content && !slot.leftAt) slot.notification = notification;
      else {
        arrivedAt ??= noteChange('appeared');
        this.slots.set(notification.id, { notification, content, arrivedAt });
      }
    }
    for (const slot of absent) {
      if (slot.leftAt) continue;
      leftAt ??= noteChange('left');
      slot.leftAt = leftAt;
    }
    return hasArrival;
  }

  /** Returns the request if it can still be answered. */
  findOpen(id: string): Notification | undefined {
    const slot = this.slots.get(id);
    return slot?.leftAt ? undefined : slot?.notification;
  }

  /** Drops the closed cards at the end that have been shown for long enough. Returns whether there were any. */
  trim(lingered: number): boolean {
    const { size } = this.slots;
    for (const [id, { leftAt }] of [...this.slots].reverse()) {
      if (!leftAt || leftAt > lingered) break;
      this.slots.delete(id);
    }
    return this.slots.size < size;
  }

  /** Drops every closed card. It is safe only while the list is out of sight. */
  compact(): void {
    for (const [id, { leftAt }] of this.slots) if (leftAt) this.slots.delete(id);
  }
}
