import { Icon, type IconName } from './icon.js';

interface Props {
  readonly icon: IconName;
  readonly name: string;
  /** Shows only the icon. The name is then its tooltip. */
  readonly isIconOnly?: boolean;
  readonly isDisabled?: boolean;
  onPress(): void;
}

/**
 * The button uses `aria-disabled` instead of `disabled`, so that it keeps the keyboard focus when a press disables
 * it.
 */
export function Button({ icon, name, isIconOnly, isDisabled, onPress }: Props) {
  return (
    <button
      type="button"
      class={isIconOnly ? 'button bare' : 'button'}
      title={isIconOnly ? name : undefined}
      aria-label={isIconOnly ? name : undefined}
      aria-disabled={isDisabled}
      onClick={() => isDisabled || onPress()}
    >
      <Icon name={icon} />
      {!isIconOnly && name}
    </button>
  );
}
