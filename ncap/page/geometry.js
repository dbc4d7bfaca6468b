// Where a Petri net's nodes stand, and how its arcs run between them.

export const NODE_RADIUS = 18;
const COLUMN = 115;
const ROW = 120;
const CLEARANCE = NODE_RADIUS + 14;
const BENDS = [0, 30, -30, 60, -60, 95, -95, 135, -135];
const MOST_AVOIDED = 200; // nodes; past this, arcs just run straight

/** @typedef {{x: number, y: number}} Point */
/** @typedef {{id: string, position: Point | null, first: boolean}} Vertex */
/** @typedef {{source: string, target: string}} Edge */

/** @param {Point} a @param {Point} b */
function distance(a, b) {
    return Math.hypot(a.x - b.x, a.y - b.y);
}

/**
 * Columns, by the number of arcs from the places that start with tokens.
 * @param {Vertex[]} nodes @param {Edge[]} arcs
 */
function inColumns(nodes, arcs) {
    /** @type {Map<string, string[]>} */
    const successors = new Map(nodes.map(({id}) => [id, []]));
    /** @type {Map<string, Point>} */
    const points = new Map();
    let top = 0;

    arcs.forEach(({source, target}) => successors.get(source)?.push(target));
    for (const root of [...nodes.filter(({first}) => first), ...nodes]) {
        let column = points.has(root.id) ? [] : [root.id];
        let rows = 0;
        for (let x = 0; column.length > 0; x += COLUMN) {
            column.forEach((id, row) => points.set(id, {x, y: top + row * ROW}));
            rows = Math.max(rows, column.length);
            column = [...new Set(column.flatMap((id) => successors.get(id) ?? []))]
                .filter((id) => !points.has(id));
        }
        top += rows * ROW;
    }
    return points;
}

/** Editors differ in scale. This one leaves room for labels between the usual neighbours.
 * @param {Point[]} points */
function scaleFor(points) {
    const gaps = points.slice(0, MOST_AVOIDED)
        .map((a) => Math.min(...points.map((b) => distance(a, b) || Infinity)))
        .sort((a, b) => a - b);
    return COLUMN / gaps[Math.floor(gaps.length / 2)];
}

/**
 * @param {Vertex[]} nodes @param {Edge[]} arcs
 * @returns {{points: Map<string, Point>, scale: number}} 0 if the file's positions are not used
 */
export function placeNodes(nodes, arcs) {
    const given = nodes.flatMap(({position}) => position ?? []);
    const scale = given.length === nodes.length ? scaleFor(given) : 0;

    if (!(scale > 0)) {
        return {points: inColumns(nodes, arcs), scale: 0};
    }
    return {scale, points: new Map(nodes.map(({id}, index) =>
        [id, {x: given[index].x * scale, y: given[index].y * scale}]))};
}

/** @param {Point} from @param {Point} control @param {Point} to @param {number} part 0 to 1 */
function along(from, control, to, part) {
    const [a, b, c] = [(1 - part) ** 2, 2 * part * (1 - part), part ** 2];
    return {x: a * from.x + b * control.x + c * to.x, y: a * from.y + b * control.y + c * to.y};
}

/** @param {Point} from @param {Point} to @param {number} length */
function toward(from, to, length) {
    const part = length / (distance(from, to) || 1);
    return {x: from.x + (to.x - from.x) * part, y: from.y + (to.y - from.y) * part};
}

/**
 * A curve between two nodes' rims, bent as little as keeps it clear of the other nodes.
 * @param {Point} from @param {Point} to @param {Point[]} nodes
 * @param {boolean} shared whether another arc joins the same two
 */
export function route(from, to, nodes, shared) {
    const length = distance(from, to) || 1;
    const steps = Math.min(Math.ceil(length / NODE_RADIUS), 100);
    const others = nodes.length > MOST_AVOIDED ? [] :
        nodes.filter((node) => node !== from && node !== to);
    const controls = (shared ? [18, 45, 80, 120] : BENDS).map((bend) => ({
        x: (from.x + to.x) / 2 + 2 * bend * (to.y - from.y) / length,
        y: (from.y + to.y) / 2 - 2 * bend * (to.x - from.x) / length,
    }));
    /** @param {Point} control */
    const isClear = (control) => Array.from({length: steps}).every((_, step) => {
        const point = along(from, control, to, step / steps);
        return others.every((node) => distance(node, point) > CLEARANCE);
    });
    const control = controls.find(isClear) ?? controls[0];
    const start = toward(from, control, NODE_RADIUS);
    const end = toward(to, control, NODE_RADIUS + 1);

    return {path: `M${start.x} ${start.y}Q${control.x} ${control.y} ${end.x} ${end.y}`,
        before: control, end, middle: along(from, control, to, 0.5)};
}

/** The same, by the corners that the file gives.
 * @param {Point} from @param {Point[]} corners @param {Point} to */
export function through(from, corners, to) {
    const before = corners[corners.length - 1];
    const end = toward(to, before, NODE_RADIUS + 1);
    const points = [toward(from, corners[0], NODE_RADIUS), ...corners, end];

    return {path: `M${points.map(({x, y}) => `${x} ${y}`).join('L')}`,
        before, end, middle: corners[Math.floor(corners.length / 2)]};
}
