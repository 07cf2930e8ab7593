import type { Approvals, LanguageOptions } from '../screens/types.js';
import type { ApprovalsView, Page } from '../screens/view.js';
import { nothing, render } from './lit.js';
import { startSession } from './session.js';
import { styles } from './styles.js';
import { drawView } from './templates.js';
import type { ApprovalsEventMap, ApprovalsProperties, StepUpApprovalsElement } from './types.js';

const attributes = ['url', 'account', 'request', 'language', 'theme'] as const;
const properties = [
  'stepUp',
  'headers',
  'methods',
  'inspect',
  'options',
  'texts',
  'words',
  'nextSteps',
] as const;

/** A server has no `HTMLElement`. The class is never constructed there. */
const Base = (globalThis.HTMLElement ?? Object) as new () => HTMLElement & ApprovalsProperties;

/** Compares texts by value, because a framework passes a new object at each of its renders. */
const serialize = (value: unknown) =>
  JSON.stringify(value, (_, part) => (typeof part === 'function' ? `${part}` : part));

/** Ties one session of the screens to the element's life and properties, and draws it. */
export class ApprovalsElement extends Base implements StepUpApprovalsElement {
  static readonly observedAttributes = attributes;

  static {
    for (const name of attributes)
      Object.defineProperty(ApprovalsElement.prototype, name, {
        get(this: ApprovalsElement) {
          return this.getAttribute(name) ?? undefined;
        },
        set(this: ApprovalsElement, value?: string | null) {
          if (value === undefined || value === null) this.removeAttribute(name);
          else this.setAttribute(name, value);
        },
      });
    for (const name of properties)
      Object.defineProperty(ApprovalsElement.prototype, name, {
        get(this: ApprovalsElement) {
          return this.#values.get(name);
        },
        set(this: ApprovalsElement, value: unknown) {
          this.#values.set(name, value ?? undefined);
          this.#scheduleUpdate();
        },
      });
  }

  readonly #root = this.attachShadow({ mode: 'open' });
  readonly #values = new Map<string, unknown>();
  #session: Approvals | undefined;
  /** What the session was started for. Once this is another list, the session's late events are dropped. */
  #identity: readonly unknown[] = [];
  #wording = '';
  #page: Page | undefined;

  connectedCallback(): void {
    // A property that was set before the tag was defined hides its accessor.
    for (const name of [...attributes, ...properties]) {
      if (!Object.hasOwn(this, name)) continue;
      const value = this[name];
      delete this[name];
      Object.assign(this, { [name]: value });
    }
    // A constructed sheet needs no `style-src`. It belongs to one document, and is dropped by a move to another.
    if (this.#root.adoptedStyleSheets.length === 0) {
      const sheet = new (this.ownerDocument.defaultView ?? window).CSSStyleSheet();
      sheet.replaceSync(styles);
      this.#root.adoptedStyleSheets = [sheet];
    }
    this.#scheduleUpdate();
  }

  disconnectedCallback(): void {
    this.#scheduleUpdate();
  }

  attributeChangedCallback(): void {
    this.#scheduleUpdate();
  }

  answer(text: string): void {
    if (this.#page?.attempt?.question) this.#page.field?.submit(text);
  }

  /** Waiting for the caller to finish lets it set several properties, or move the element, without a restart. */
  #scheduleUpdate(): void {
    queueMicrotask(() => this.#update());
  }

  #update(): void {
    const { isConnected, url, account, request, stepUp, headers, methods, inspect, options } = this;
    // These four count only as given or not, so that a framework's render does not close an open prompt.
    const identity = [isConnected, url, account, request, stepUp, !headers, !methods, !inspect, !options];
    const language = this.#readLanguage();
    const wording = serialize(language);
    if (identity.some((part, index) => part !== this.#identity[index])) this.#restart(identity, language);
    else if (wording !== this.#wording) this.#session?.setLanguage(language);
    this.#wording = wording;
  }

  #readLanguage(): LanguageOptions {
    const tags = this.language?.split(',') ?? [
      this.closest('[lang]')?.getAttribute('lang') ?? this.ownerDocument.documentElement.lang,
      ...navigator.languages,
    ];
    return { language: tags.map((tag) => tag.trim()).filter(Boolean), texts: this.texts, words: this.words };
  }

  #restart(identity: readonly unknown[], language: LanguageOptions): void {
    this.#identity = identity;
    this.#session?.dispose();
    this.#session = this.#page = undefined;
    render(nothing, this.#root);
    if (!this.isConnected) return;
    const isCurrent = () => this.#identity === identity;
    this.#session = startSession(this, language, {
      onOutcome: (outcome) => isCurrent() && this.#emit('stepup-outcome', outcome),
      onError: (error) => {
        if (isCurrent() && this.#emit('stepup-error', error)) console.error('<stepup-approvals>', error);
      },
    });
    this.#session.subscribe((view) => isCurrent() && this.#draw(view));
  }

  #emit<Name extends keyof ApprovalsEventMap>(
    name: Name,
    detail: ApprovalsEventMap[Name]['detail'],
  ): boolean {
    const cancelable = name === 'stepup-error';
    return this.dispatchEvent(new CustomEvent(name, { detail, bubbles: true, composed: true, cancelable }));
  }

  #draw(view: ApprovalsView): void {
    const { page } = view;
    const before = this.#page;
    const { activeElement, body } = this.ownerDocument;
    const isFocusFree = !!this.#root.activeElement || activeElement === body || this.contains(activeElement);
    this.#page = page;
    render(drawView(view), this.#root);

    const isNewPage = page.key !== before?.key;
    const isNewEntry = !!page.field && page.field.key !== before?.field?.key;
    const input = this.#root.querySelector('input');
    if (input && isNewEntry) input.value = '';
    // The element takes the focus from the rest of the host's page only for a field, and never by merely appearing.
    if (isNewEntry || (isNewPage && before && isFocusFree)) this.#focus(isNewPage);
    // An adapter's own dialog may close just after its attempt, and leave the focus nowhere.
    else if (isNewPage && before?.attempt)
      requestAnimationFrame(() => {
        if (this.#page?.key === page.key && this.ownerDocument.activeElement === body) this.#focus(true);
      });
    const { attempt } = page;
    if (attempt?.question && attempt.question !== before?.attempt?.question)
      this.#emit('stepup-question', { name: attempt.question.name, attempt });
  }

  #focus(isNewPage: boolean): void {
    const input = this.#root.querySelector('input');
    const title = this.#root.querySelector('h2');
    if (isNewPage) title?.scrollIntoView({ block: 'nearest' });
    // The field is not drawn where the host has filled its slot.
    (input?.offsetParent ? input : title)?.focus();
  }
}
