import type { ELK, ElkExtendedEdge, ElkNode } from 'elkjs/lib/elk-api.js';
import { type Drawing, mergeDrawings, translateDrawing } from './drawing.js';
import type { Edge } from './edges.js';
import type { Point, Size } from './geometry.js';
import type { Label } from './label.js';

/** The drawing of one state and its descendants, with its top left corner at the origin. */
export interface StateDrawing extends Size {
  readonly id: string;
  readonly drawing: Drawing;
  /** For each edge that crosses this state's border, the part of its route inside, from top to bottom. */
  readonly innerRoutes?: ReadonlyMap<Edge, readonly Point[]>;
  /** Keeps the shape above or below all the others. */
  readonly layer?: 'FIRST_SEPARATE' | 'LAST_SEPARATE';
  readonly isTopAligned?: boolean;
}

/** The point where an arrow meets a state. Without `x`, ELK picks the point. */
interface Endpoint {
  readonly id: string;
  readonly x?: number | undefined;
}

export interface Connection {
  readonly from: Endpoint;
  readonly to: Endpoint;
  readonly label?: Label | undefined;
  readonly isStraight?: boolean;
}

/** The careful options give straighter arrows, but would block the page for minutes on a large, dense graph. */
const maxCarefulConnections = 40;
const carefulOptions = {
  'elk.layered.nodePlacement.strategy': 'NETWORK_SIMPLEX',
  'elk.layered.considerModelOrder.strategy': 'NODES_AND_EDGES',
};
const quickOptions = {
  'elk.layered.nodePlacement.strategy': 'BRANDES_KOEPF',
  'elk.layered.thoroughness': '1',
};

let elk: Promise<ELK> | undefined;

// ELK is large, so it is loaded lazily. The page must already be listening when its parent sends the first message.
const loadElk = () => {
  elk ??= import('elkjs/lib/elk.bundled.js').then(({ default: Elk }) => new Elk());
  return elk;
};

/** Positions the states and labels, and routes the connections. `routes` has the same order as `connections`. */
export async function layOutWithElk(
  states: readonly StateDrawing[],
  connections: readonly Connection[],
  direction: 'DOWN' | 'RIGHT',
  gap: number,
): Promise<{ drawing: Drawing; routes: Point[][] }> {
  const nodes = states.map(
    ({ width, height, layer = 'NONE', isTopAligned }, index): ElkNode => ({
      // A chart's own ids could clash with those of the ports and edges.
      id: `node ${index}`,
      width,
      height,
      ports: [],
      layoutOptions: {
        'elk.layered.layering.layerConstraint': layer,
        'elk.alignment': isTopAligned ? 'TOP' : 'AUTOMATIC',
      },
    }),
  );

  function addPort({ id, x }: Endpoint, portId: string, side: 'NORTH' | 'SOUTH'): string {
    const node = nodes[states.findIndex((state) => state.id === id)] as ElkNode;
    if (x === undefined) return node.id;
    node.layoutOptions = { ...node.layoutOptions, 'elk.portConstraints': 'FIXED_POS' };
    const y = side === 'SOUTH' ? (node.height ?? 0) : 0;
    node.ports?.push({ id: portId, x, y, width: 0, height: 0, layoutOptions: { 'elk.port.side': side } });
    return portId;
  }

  const edges = connections.map(
    ({ from, to, label, isStraight }, index): ElkExtendedEdge => ({
      id: `edge ${index}`,
      sources: [addPort(from, `from ${index}`, 'SOUTH')],
      targets: [addPort(to, `to ${index}`, 'NORTH')],
      layoutOptions: { 'elk.layered.priority.straightness': isStraight ? '100' : '0' },
      labels: label
        ? [
            {
              // ELK ignores a label without text.
              text: 'label',
              width: label.width,
              height: label.height,
              layoutOptions: { 'elk.edgeLabels.inline': 'true' },
            },
          ]
        : [],
    }),
  );

  const graph: ElkNode = await (await loadElk()).layout({
    id: 'the graph',
    children: nodes,
    edges,
    layoutOptions: {
      'elk.algorithm': 'layered',
      'elk.direction': direction,
      'elk.separateConnectedComponents': 'false',
      'elk.spacing.nodeNode': '16',
      'elk.padding': '[top=0,left=0,bottom=0,right=0]',
      ...(connections.length <= maxCarefulConnections ? carefulOptions : quickOptions),
      'elk.layered.spacing.nodeNodeBetweenLayers': `${gap}`,
      'elk.layered.spacing.edgeNodeBetweenLayers': '12',
      'elk.layered.edgeLabels.centerLabelPlacementStrategy': 'TAIL_LAYER',
      'elk.spacing.edgeEdge': '10',
      'elk.spacing.edgeNode': '16',
      'elk.spacing.edgeLabel': '0',
    },
  });

  const toPoint = (shape: Partial<Point> | undefined): Point => ({ x: shape?.x ?? 0, y: shape?.y ?? 0 });
  const getEdge = (index: number) => graph.edges?.[index];
  return {
    drawing: mergeDrawings(
      ...states.map(({ drawing }, index) => translateDrawing(drawing, toPoint(graph.children?.[index]))),
      {
        labels: connections.flatMap(({ label }, index) =>
          label ? { ...label, ...toPoint(getEdge(index)?.labels?.[0]) } : [],
        ),
      },
    ),
    routes: connections.map(
      (_, index) =>
        getEdge(index)?.sections?.flatMap(({ startPoint, bendPoints = [], endPoint }) => [
          startPoint,
          ...bendPoints,
          endPoint,
        ]) ?? [],
    ),
  };
}
