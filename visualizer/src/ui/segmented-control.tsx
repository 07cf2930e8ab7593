import type { ComponentChildren } from 'preact';

interface Props<Value> {
  readonly name: string;
  readonly value: Value | undefined;
  readonly options: readonly Value[];
  caption(value: Value): ComponentChildren;
  onChange(value: NoInfer<Value>): void;
}

/** A row of buttons, of which at most one is selected. */
export function SegmentedControl<Value extends string | number>({
  name,
  value,
  options,
  caption,
  onChange,
}: Props<Value>) {
  return (
    <fieldset class="segments" name={name} aria-label={name}>
      {options.map((option) => (
        <button key={option} type="button" aria-pressed={option === value} onClick={() => onChange(option)}>
          {caption(option)}
        </button>
      ))}
    </fieldset>
  );
}
