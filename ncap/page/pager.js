// Finds and pages a STIM's channels, so that only those on show are sampled and drawn.
import {button, el, setText} from './dom.js';
import {channelName} from './format.js';

const PAGE_SIZE = 12;

export class Pager {
    page = 0;
    search = el('input', {type: 'search', placeholder: 'Find a channel',
        'aria-label': 'Find a channel by name or number'});
    place = el('span', {class: 'muted grow', role: 'status'});
    previous = button('Previous', () => this.turnTo(this.page - 1));
    next = button('Next', () => this.turnTo(this.page + 1));
    element = el('div', {class: 'pager row wrap'},
        this.search, this.previous, this.next, this.place);

    /** @param {() => void} changed */
    constructor(changed) {
        this.changed = changed;
        this.search.addEventListener('input', () => this.turnTo(0));
    }

    /** @param {number} page */
    turnTo(page) {
        this.page = page;
        this.changed();
    }

    /** @param {Channel[]} channels @returns {Channel[]} those to show */
    choose(channels) {
        this.element.hidden = channels.length <= PAGE_SIZE;
        const wanted = this.element.hidden ? '' : this.search.value.trim().toLowerCase();
        const found = channels.filter((channel) => String(channel.channel) === wanted ||
            channelName(channel).toLowerCase().includes(wanted));
        this.page = Math.max(0, Math.min(this.page, Math.ceil(found.length / PAGE_SIZE) - 1));
        const first = this.page * PAGE_SIZE;
        const shown = found.slice(first, first + PAGE_SIZE);

        this.previous.disabled = first === 0;
        this.next.disabled = first + PAGE_SIZE >= found.length;
        setText(this.place, found.length > 0 ?
            `${first + 1} to ${first + shown.length} of ${found.length}` : 'No such channel');
        return shown;
    }
}
