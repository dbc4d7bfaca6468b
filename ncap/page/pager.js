// Finds and pages channels or parameters, so that only those on show are sampled and drawn.
import {button, el, setText} from './dom.js';

const PAGE_SIZE = 12;

export class Pager {
    page = 0;
    search = el('input', {type: 'search'});
    place = el('span', {class: 'muted grow', role: 'status'});
    previous = button('Previous', () => this.turnTo(this.page - 1));
    next = button('Next', () => this.turnTo(this.page + 1));
    element = el('div', {class: 'pager row wrap'},
        this.search, this.previous, this.next, this.place);

    /** @param {string} noun @param {() => void} changed */
    constructor(noun, changed) {
        this.noun = noun;
        this.search.placeholder = `Find a ${noun}`;
        this.search.setAttribute('aria-label', this.search.placeholder);
        this.changed = changed;
        this.search.addEventListener('input', () => this.turnTo(0));
    }

    /** @param {number} page */
    turnTo(page) {
        this.page = page;
        this.changed();
    }

    /**
     * @template T
     * @param {T[]} items
     * @param {(item: T) => string} nameOf
     * @param {(item: T) => number} [numberOf]
     * @returns {T[]} those to show
     */
    choose(items, nameOf, numberOf) {
        this.element.hidden = items.length <= PAGE_SIZE;
        const wanted = this.element.hidden ? '' : this.search.value.trim().toLowerCase();
        const found = items.filter((item) => numberOf?.(item) === Number(wanted) ||
            nameOf(item).toLowerCase().includes(wanted));
        this.page = Math.max(0, Math.min(this.page, Math.ceil(found.length / PAGE_SIZE) - 1));
        const first = this.page * PAGE_SIZE;
        const shown = found.slice(first, first + PAGE_SIZE);

        this.previous.disabled = first === 0;
        this.next.disabled = first + PAGE_SIZE >= found.length;
        setText(this.place, found.length > 0 ?
            `${first + 1} to ${first + shown.length} of ${found.length}` : `No such ${this.noun}`);
        return shown;
    }
}
