import { machines } from 'stepup-engine/machines';
import { watch } from '../../src/machines/watch.js';
import { codeChart } from '../../src/methods/charts/code.js';
import { deviceChart } from '../../src/methods/charts/device.js';
import { passwordChart } from '../../src/methods/charts/password.js';
import { selfieChart } from '../../src/methods/charts/selfie.js';

const nodesUnder = (node) => Object.values(node.states).flatMap((child) => [child, ...nodesUnder(child)]);
const transitionsOf = (node) => [...(node.always ?? []), ...node.transitions.values()].flat();

function labelOf({ eventType, guard }) {
  const event = (eventType || 'at once')
    .replace(/^xstate\.done\.actor\.(\w+)$/, '$1 resolves')
    .replace(/^xstate\.error\.actor\.(\w+)$/, '$1 throws')
    .replace(/^xstate\.done\.actor\..*/, 'reply')
    .replace(/^xstate\.after\.(\w+)\..*$/, 'after $1');
  return guard ? `${event} [${guard}]` : event;
}

/** One arrow per pair of states, with a line for each transition between them. */
function arrowsOf(root) {
  const labels = new Map();
  for (const transition of [root, ...nodesUnder(root)]
    .flatMap(transitionsOf)
    .filter(({ target, guard }) => target && guard !== 'mustCheckAnswer')) {
    const arrow = `${transition.source === root ? 'anyState' : transition.source.key} --> ${transition.target[0].key}`;
    labels.set(arrow, [...(labels.get(arrow) ?? []), labelOf(transition)]);
  }
  return [...labels].map(([arrow, lines]) => `${arrow}: ${lines.join('<br>')}`);
}

function diagramOf(root) {
  const nested = nodesUnder(root).filter(({ type }) => type === 'compound');
  return [
    'stateDiagram-v2',
    ...(transitionsOf(root).length > 0 ? ['state "any state before submitting" as anyState'] : []),
    `[*] --> ${root.initial.target[0].key}`,
    ...nested.flatMap((node) => [
      `state ${node.key} {`,
      `  [*] --> ${node.initial.target[0].key}`,
      ...Object.keys(node.states).map((key) => `  ${key}`),
      '}',
    ]),
    ...arrowsOf(root),
    ...nodesUnder(root)
      .filter(({ type }) => type === 'final')
      .map(({ key }) => `${key} --> [*]`),
  ].join('\n  ');
}

function rowOf(node) {
  const { call, callback, question } = node.meta ?? {};
  const notes = transitionsOf(node)
    .filter(({ description }) => description)
    .map((one) => `\`${labelOf(one)}\`: ${one.description}.`);
  const contact = [
    call && `the app calls \`${call}\``,
    callback && `the engine emits \`${callback}\``,
    question && `the engine asks for the ${question}`,
  ].find(Boolean);
  return `| \`${node.key}\` | ${[`${node.description}.`, ...notes].join(' ')} | ${contact ?? ''} |`;
}

function sectionOf({ root }, heading) {
  const described = nodesUnder(root).filter(({ description }) => description);
  return `## ${heading}

${root.description ? `${root.description}.\n\n` : ''}\`\`\`mermaid
${diagramOf(root)}
\`\`\`

| State | What happens | On the way in |
|---|---|---|
${described.map(rowOf).join('\n')}
`;
}

const sections = [
  ...machines.map((chart, level) => sectionOf(chart, `Level ${level}`)),
  ...[passwordChart, deviceChart, selfieChart, codeChart].map((chart) =>
    sectionOf(chart, `A method's ${chart.id} step`),
  ),
  sectionOf(watch, 'Watching the list'),
];

/** The text of docs/charts.md. */
export const describeCharts = () => `# The charts

Generated from the machines by \`npm run docs:charts\`; a test fails when the two differ. The rules behind
them are in [levels.md](levels.md). Of several transitions on one event, the first whose [guard] holds is taken.

One guard is left out of the pictures. If an earlier tap sent the same answer and got no reply, every failure before
sending goes to \`checkingAnswer\` instead (\`mustCheckAnswer\`), and a cancel ends as \`unconfirmed\`.

${sections.join('\n')}`;
