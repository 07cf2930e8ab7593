import { isWithin } from '../attempts/state-path.js';
import type { Transition } from './chart.js';
import type { Arrow, Drawing, PlacedState } from './drawing.js';
import { buildArrowheadPath, buildLinePath, getRight, type Point } from './geometry.js';
import type { Highlight } from './highlight.js';
import type { Label } from './label.js';
import { fontFamily, fonts, type PlacedText } from './text.js';

/** A child chart, which opens from the state that started it. */
export interface ChildLink {
  readonly stateId: string;
  readonly title: string;
  open(): void;
}

interface HighlightProps {
  readonly highlight: Highlight;
}

/**
 * These go from weakest to strongest. Arrows are painted in this order, so the strongest is on top where they
 * overlap.
 */
const emphases = [undefined, 'travelled', 'next', 'taken'] as const;

const getEmphasis = (transitions: readonly Transition[], highlight: Highlight) =>
  emphases.findLast((emphasis) => emphasis && transitions.some(({ key }) => highlight[emphasis].has(key)));

const toTransform = ({ x, y }: Point) => `translate(${x} ${y})`;

/** Renders a laid-out chart. It must be placed inside an `<svg>`. */
export function Diagram({
  drawing,
  highlight,
  links,
}: HighlightProps & { drawing: Drawing; links: readonly ChildLink[] }) {
  const rankEmphasis = ({ transitions }: Arrow) => emphases.indexOf(getEmphasis(transitions, highlight));

  return (
    <g class="diagram" font-family={fontFamily}>
      {drawing.states.map((placed) => (
        <StateShape key={placed.state.path} placed={placed} highlight={highlight} />
      ))}
      {drawing.arrows
        .toSorted((a, b) => rankEmphasis(a) - rankEmphasis(b))
        .map((arrow) => (
          <ArrowLine key={drawing.arrows.indexOf(arrow)} arrow={arrow} highlight={highlight} />
        ))}

      {drawing.labels.map((label) => (
        <LabelCard key={drawing.labels.indexOf(label)} label={label} highlight={highlight} />
      ))}
      {drawing.states.map((placed) => {
        const link = links.findLast(({ stateId }) => stateId === placed.state.id);
        return link && <OpenButton key={placed.state.path} placed={placed} link={link} />;
      })}
    </g>
  );
}

function Texts({ texts }: { texts: readonly PlacedText[] }) {
  return texts.map(({ text, font, tone, x, y }) => {
    const { size, weight } = fonts[font];
    // The baseline is placed by hand, because programs that open an exported SVG differ on `dominant-baseline`.
    return (
      <text
        key={`${font} ${tone} ${y}`}
        class={tone}
        x={x}
        y={y + size * 0.36}
        font-size={size}
        font-weight={weight}
      >
        {text}
      </text>
    );
  });
}

const leftArrow = 'M9 0h-9M3 -3l-3 3 3 3';

/** SVG paths for the role icons: a right arrow for an app's call, and a left arrow for a callback. */
export const roleIcons = { call: 'M0 0h9M6 -3l3 3-3 3', callback: leftArrow, question: leftArrow };

function StateShape({ placed, highlight }: HighlightProps & { placed: PlacedState }) {
  const { state, width, height, texts, tagIcon } = placed;
  const isActive = state.path !== '' && highlight.active.some((path) => isWithin(path, state.path));
  const isCompound = state.children.length > 0;
  return (
    <g
      class={`state ${state.role?.kind ?? ''} ${isCompound ? 'outer' : ''} ${placed.isRegion ? 'region' : ''} ${state.history ? 'history' : ''}`}
      transform={toTransform(placed)}
      data-state={state.path}
      data-active={isActive ? '' : undefined}
    >
      <title>{`${state.name}\n${state.details}`.trim()}</title>
      {isActive && !isCompound && (
        <rect class="halo" x={-4} y={-4} width={width + 8} height={height + 8} rx={13} />
      )}
      <rect class="box" width={width} height={height} rx={state.history ? 18 : 9} />
      {state.isFinal && <rect class="final" x={3} y={3} width={width - 6} height={height - 6} rx={6.5} />}
      {state.role && tagIcon && (
        <path class="icon" transform={toTransform(tagIcon)} d={roleIcons[state.role.kind]} />
      )}
      <Texts texts={texts} />
    </g>
  );
}

export const openIcon = 'M-3.5 3.5l7-7M-2 -3.5h5.5v5.5';

function OpenButton({ placed, link }: { placed: PlacedState; link: ChildLink }) {
  return (
    // biome-ignore lint/a11y/useSemanticElements: SVG has no button element
    <g
      class="open"
      role="button"
      tabindex={0}
      aria-label={`Open ${link.title}`}
      transform={toTransform({ x: getRight(placed) - 2, y: placed.y + 2 })}
      onClick={link.open}
      onKeyDown={({ key }) => (key === 'Enter' || key === ' ') && link.open()}
    >
      <title>{`Open ${link.title}`}</title>
      <circle r={10} />
      <path d={openIcon} />
    </g>
  );
}

function ArrowLine({ arrow: { kind, transitions, points }, highlight }: HighlightProps & { arrow: Arrow }) {
  const [start] = points;
  return (
    <g
      class={`arrow ${kind}`}
      data-transitions={transitions.map(({ key }) => key).join()}
      data-light={getEmphasis(transitions, highlight)}
    >
      <path class="line" d={buildLinePath(points)} />
      <path class="head" d={buildArrowheadPath(points)} />
      {kind === 'initial' && start && <circle class="head" cx={start.x} cy={start.y} r={4} />}
    </g>
  );
}

function LabelCard({ label, highlight }: HighlightProps & { label: Label & Point }) {
  const { kind, heading, rows, width, height } = label;
  const transitions = rows.map(({ transition }) => transition);
  return (
    <g
      class={`label ${kind}`}
      transform={toTransform(label)}
      data-light={getEmphasis(transitions, highlight)}
    >
      <rect class="card" width={width} height={height} rx={6} />
      {heading && <Texts texts={[heading]} />}
      {rows.map(({ transition, texts, ...row }) => (
        <g
          key={transition.key}
          class="row"
          data-transition={transition.key}
          data-light={getEmphasis([transition], highlight)}
        >
          <title>{transition.details}</title>
          <rect class="light" x={2} y={row.y} width={row.width - 4} height={row.height} rx={4} />
          <Texts texts={texts} />
        </g>
      ))}
    </g>
  );
}
