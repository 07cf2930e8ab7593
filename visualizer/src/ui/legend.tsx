import { openIcon, roleIcons } from '../chart/diagram.js';

function RoleSwatch({ kind }: { kind: keyof typeof roleIcons }) {
  return (
    <svg class={`swatch ${kind}`} viewBox="-5.5 -6 20 12" aria-hidden="true">
      <path d={roleIcons[kind]} />
    </svg>
  );
}

export function Legend({ isShort = false, hasChildren }: { isShort?: boolean; hasChildren: boolean }) {
  return (
    <ul class="legend" aria-label="Legend">
      <li>
        <RoleSwatch kind="call" /> App call
      </li>
      <li>
        <RoleSwatch kind="callback" /> Engine callback
      </li>
      <li>
        <span class="swatch active" /> Active state
      </li>
      <li>
        <span class="swatch final" /> Final state
      </li>
      {hasChildren && (
        <li class="notation">
          <svg class="open" width={22} height={16} viewBox="-10 -10 20 20" aria-hidden="true">
            <circle r={10} />
            <path d={openIcon} />
          </svg>
          Opens a child chart
        </li>
      )}
      {!isShort && (
        <li class="notation">
          <span class="sample">
            event <span class="guard">[guard]</span> <span class="quiet">ending</span>
          </span>
          Transition
        </li>
      )}
    </ul>
  );
}
