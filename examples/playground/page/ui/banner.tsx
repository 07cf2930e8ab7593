import type { ReactNode } from 'react';
import type { Explanation } from 'stepup-engine';
import { Icon } from './icon.js';

interface Props {
  readonly tone: Explanation['tone'];
  readonly title: string;
  readonly children: ReactNode;
}

const classes = { success: 'good', neutral: 'neutral', warning: 'warn', error: 'bad' };

/** Shows the result of an action, in the colour of its tone. */
export function Banner({ tone, title, children }: Props) {
  return (
    <div className={`outcome ${classes[tone]}`}>
      <header>
        <Icon name={tone === 'success' ? 'check' : 'alert'} />
        <strong>{title}</strong>
      </header>
      {children}
    </div>
  );
}
