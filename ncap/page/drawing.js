// Draws a Petri net as SVG, and keeps its marking up to date.
import {durationText} from './format.js';
import {NODE_RADIUS, placeNodes, route, through} from './geometry.js';

/** @typedef {import('./geometry.js').Point} Point */

const LINE_HEIGHT = 13;
const LINE_LETTERS = 18;
const LETTER_WIDTH = 7;
const MOST_LINES = 3;
const MARGIN = 10;
const LEAST_ZOOM = 0.75; // below this it scrolls
const DOTS = [[], [[0, 0]], [[-6, 0], [6, 0]], [[0, -6], [-6, 5], [6, 5]],
    [[-6, -6], [6, -6], [-6, 6], [6, 6]]];
/** At the origin, pointing along x. */
const HEADS = {
    normal: 'M0 0L-9 -4L-9 4Z',
    test: 'M0 0a4 4 0 1 0 -8 0a4 4 0 1 0 8 0',
    inhibitor: 'M0 0a5 5 0 1 0 -10 0a5 5 0 1 0 10 0',
};

/**
 * @param {string} name
 * @param {Record<string, string | number>} attributes
 * @param {...(Node | string)} children
 */
function svg(name, attributes, ...children) {
    const element = document.createElementNS('http://www.w3.org/2000/svg', name);
    for (const [key, value] of Object.entries(attributes)) {
        element.setAttribute(key, String(value));
    }
    element.append(...children);
    return element;
}

/** @param {string} text */
function wrapped(text) {
    const pattern = new RegExp(`\\S.{0,${LINE_LETTERS - 1}}(?=\\s|$)|\\S{1,28}`, 'g');
    const lines = text.match(pattern) ?? [];
    return lines.length > MOST_LINES ? [...lines.slice(0, MOST_LINES - 1), '…'] : lines;
}

/** @param {NetTransition} transition */
function conditionText({event, guard, delay, priority}) {
    return [event && `on ${event}`, guard && `[${guard}]`, delay && `after ${durationText(delay)}`,
        priority && `priority ${priority}`].filter(Boolean).join(' ');
}

export class Drawing {
    element = svg('svg', {role: 'group'});
    heads = svg('g', {}); // over the labels, which would hide the way that an arc runs
    box = {left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity};

    /** @param {Net} net */
    constructor(net) {
        const {points, scale} = placeNodes([
            ...net.places.map((place) => ({...place, first: place.initial > 0})),
            ...net.transitions.map((transition) => ({...transition, first: false})),
        ], net.arcs);
        this.at = (/** @type {string} */ id) => points.get(id) ?? {x: 0, y: 0};
        this.addArcs(net.arcs, [...points.values()], scale);
        this.places = net.places.map((place) => this.addPlace(place));
        this.transitions = net.transitions.map((transition) => this.addTransition(transition));
        this.element.append(this.heads);
        this.element.setAttribute('aria-label', `Drawing of ${net.name}`);
        if (points.size > 0) {
            this.frame();
        }
    }

    /** @param {Point} point @param {number} across @param {number} down half the extents */
    include({x, y}, across, down) {
        const {left, top, right, bottom} = this.box;
        this.box = {left: Math.min(left, x - across), right: Math.max(right, x + across),
            top: Math.min(top, y - down), bottom: Math.max(bottom, y + down)};
    }

    frame() {
        const {left, top, right, bottom} = this.box;
        const [width, height] = [right - left + 2 * MARGIN, bottom - top + 2 * MARGIN];
        this.element.setAttribute('viewBox', `${left - MARGIN} ${top - MARGIN} ${width} ${height}`);
        this.element.style.maxWidth = `${width}px`;
        this.element.style.minWidth = `${width * LEAST_ZOOM}px`;
    }

    /** @param {string[]} lines @param {Point} first the first line's centre @param {string} kind */
    addLabel(lines, {x, y}, kind) {
        lines.forEach((line, index) => {
            const point = {x, y: y + index * LINE_HEIGHT};
            this.include(point, line.length * LETTER_WIDTH / 2, LINE_HEIGHT / 2);
            this.element.append(svg('text', {...point, class: kind}, line));
        });
    }

    /** @param {NetNode} node @param {string} kind @param {string} below @param {...Node} parts */
    addNode({id, name}, kind, below, ...parts) {
        const {x, y} = this.at(id);
        const above = wrapped(name);
        const group = svg('g', {class: kind, role: 'img', transform: `translate(${x} ${y})`},
            svg('title', {}, `${name} ${below}`.trim()), ...parts);

        this.include({x, y}, NODE_RADIUS, NODE_RADIUS);
        this.element.append(group);
        this.addLabel(above, {x, y: y - NODE_RADIUS + 3 - above.length * LINE_HEIGHT}, 'name');
        this.addLabel(wrapped(below), {x, y: y + NODE_RADIUS + 11}, 'note');
        return group;
    }

    /** @param {NetPlace} place */
    addPlace(place) {
        const tokens = svg('g', {class: 'tokens'});
        const group = this.addNode(place, 'place', place.bound > 1 ? `at most ${place.bound}` : '',
            svg('circle', {r: NODE_RADIUS}), tokens);
        return {group, tokens, marking: NaN};
    }

    /** @param {NetTransition} transition */
    addTransition(transition) {
        const group = this.addNode(transition, 'transition', conditionText(transition),
            svg('rect', {x: -14, y: -14, width: 28, height: 28, rx: 3}));
        return {group, fired: transition.fired};
    }

    /** @param {NetArc[]} arcs @param {Point[]} nodes @param {number} scale of the file's points */
    addArcs(arcs, nodes, scale) {
        const pairs = new Set(arcs.map(({source, target}) => `${source} ${target}`));
        for (const {source, target, kind, weight, points} of arcs) {
            const [from, to] = [this.at(source), this.at(target)];
            const bends = scale > 0 ? points.map(({x, y}) => ({x: x * scale, y: y * scale})) : [];
            const {path, before, end, middle} = bends.length > 0 ? through(from, bends, to) :
                route(from, to, nodes, pairs.has(`${target} ${source}`));
            const angle = Math.atan2(end.y - before.y, end.x - before.x) * 180 / Math.PI;

            [middle, ...bends].forEach((point) => this.include(point, MARGIN, MARGIN));
            this.element.append(svg('path', {class: `arc ${kind}`, d: path}));
            this.heads.append(svg('path', {class: `head ${kind}`, d: HEADS[kind],
                transform: `translate(${end.x} ${end.y}) rotate(${angle})`}));
            this.addLabel(weight > 1 ? [String(weight)] : [], middle, 'name');
        }
    }

    /** @param {Net} net of the same revision */
    show(net) {
        net.places.forEach(({name, marking}, index) => {
            const place = this.places[index];
            if (place.marking !== marking) {
                place.marking = marking;
                place.group.classList.toggle('marked', marking > 0);
                place.group.setAttribute('aria-label', `${name}: ${marking}`);
                place.tokens.replaceChildren(
                    ...DOTS[marking]?.map(([cx, cy]) => svg('circle', {cx, cy, r: 4.5})) ??
                    [svg('text', {}, String(marking))]);
            }
        });
        net.transitions.forEach(({fired}, index) => {
            const transition = this.transitions[index];
            transition.group.classList.toggle('fired', fired > transition.fired);
            transition.fired = fired;
        });
    }
}
