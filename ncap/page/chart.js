// A chart. Dygraphs writes its labels as HTML, so it is given numbers only, never a name or a unit.
import {el, setText} from './dom.js';
import {rounded} from './format.js';

// The caption does their job, as text. The legend would also break the Content-Security-Policy.
for (const plugin of [Dygraph.Plugins.Legend, Dygraph.Plugins.ChartLabels]) {
    Dygraph.PLUGINS.splice(Dygraph.PLUGINS.indexOf(plugin), 1);
}

const AXIS_DIGITS = 7;
const dark = matchMedia('(prefers-color-scheme: dark)');

/** @typedef {[Date | number, number | null | (number | null)[]]} Row */

function colours() {
    const style = getComputedStyle(document.documentElement);
    const line = style.getPropertyValue('--line').trim();
    return {
        colors: [style.getPropertyValue('--accent').trim()],
        gridLineColor: line,
        axisLineColor: line,
    };
}

/** @param {number} number */
function axisLabel(number) {
    const label = rounded(number, AXIS_DIGITS);
    return String(label).length > AXIS_DIGITS ? label.toExponential(1) : String(label);
}

/** It draws only while on the screen, which keeps a page of many channels quick. */
export class Chart {
    plot = el('div', {class: 'plot', 'aria-hidden': 'true'});
    caption = el('figcaption');
    /** @type {Dygraph | null} */
    graph = null;
    /** @type {Row[]} */
    rows = [];
    options = {};
    text = '';
    pointedAt = false;
    visible = false;
    redraw = () => this.draw();

    /**
     * @param {string} label for a screen reader
     * @param {(x: number, y: number) => string} describe the point under the pointer
     * @param {{x?: object, y?: object}} axes dygraphs' options for each
     */
    constructor(label, describe, axes = {}) {
        this.describe = describe;
        this.axes = axes;
        this.element = el('figure', {class: 'chart', 'aria-label': label},
            el('div', {class: 'frame'}, this.plot), this.caption);
        this.observer = new IntersectionObserver((entries) => {
            this.visible = entries[entries.length - 1].isIntersecting;
            this.draw();
        }, {rootMargin: '200px'});
        this.observer.observe(this.element);
        dark.addEventListener('change', this.redraw);
    }

    /** @param {Row[]} rows @param {string} text the caption @param {object} options dygraphs' */
    show(rows, text, options = {}) {
        this.rows = rows;
        this.text = text;
        this.options = options;
        this.draw();
    }

    draw() {
        this.plot.hidden = this.rows.length === 0;
        if (!this.pointedAt) {
            setText(this.caption, this.text);
        }
        if (!this.visible || this.plot.hidden || document.hidden) {
            return;
        }
        const options = {...colours(), ...this.options};
        if (this.graph) {
            this.graph.updateOptions({...options, file: this.rows});
        } else {
            this.graph = new Dygraph(this.plot, this.rows, {...this.fixedOptions(), ...options});
        }
    }

    fixedOptions() {
        return {
            labels: ['x', 'y'],
            strokeWidth: 1.75,
            fillAlpha: 0.18,
            xRangePad: 3,
            rightGap: 22, // room for half of the last label
            yRangePad: 8,
            axisLabelFontSize: 11,
            interactionModel: {}, // a finger on a chart scrolls the page
            axes: {
                x: {drawGrid: false, pixelsPerLabel: 75, ...this.axes.x},
                y: {axisLabelWidth: 32, pixelsPerLabel: 17, axisLabelFormatter: axisLabel,
                    ...this.axes.y},
            },
            /** @type {(event: Event, x: number, points: {yval: number}[]) => void} */
            highlightCallback: (_, x, [point]) => {
                this.pointedAt = Number.isFinite(point?.yval);
                setText(this.caption, this.pointedAt ? this.describe(x, point.yval) : this.text);
            },
            unhighlightCallback: () => {
                this.pointedAt = false;
                setText(this.caption, this.text);
            },
        };
    }

    close() {
        dark.removeEventListener('change', this.redraw);
        this.observer.disconnect();
        this.graph?.destroy();
        this.graph = null;
        this.visible = false;
    }
}
