// The section of STIMs: each one's identity and presence, above its channels.
import {ChannelCard} from './channel.js';
import {openStimDetails} from './details.js';
import {button, el, setText, ViewList} from './dom.js';
import {channelName, joined} from './format.js';
import {Pager} from './pager.js';
import {plugButton} from './simulate.js';
import {showBadges} from './status.js';

/** @typedef {import('./model.js').Model} Model */

const TROUBLE_MS = 5000;

/**
 * A card lasts while the same STIM has the same channel. Equal UUIDs do not prove that.
 * @param {import('./channel.js').Placed} placed
 */
function cardKey({stim, channel}) {
    return JSON.stringify([stim.link, stim.uuid, stim.serial,
        {...channel, status: null, owned_by: null, calibration: null}]);
}

/** @param {Stim} stim */
function titleOf(stim) {
    return stim.name || stim.description || stim.model || `STIM ${stim.stim}`;
}

/** @implements {View<Stim>} */
class StimView {
    title = el('h2');
    presence = el('span');
    identity = el('p', {class: 'muted'});
    badges = el('div', {class: 'badges'});
    notice = el('p', {class: 'notice bad', role: 'alert'});
    trouble = el('p', {class: 'notice warn', role: 'status'});
    troubleTimer = 0;
    pager = new Pager('channel', () => this.showChannels());

    /** @param {Model} model @param {Stim} stim */
    constructor(model, stim) {
        this.model = model;
        this.stim = stim;
        /** As it last was while present, to show what is gone. */
        this.known = stim;
        this.details = button('About', () => openStimDetails(model.link, this.known,
            titleOf(this.known)), {class: 'quiet'});
        const refusal = el('p', {class: 'problem', role: 'alert'});
        this.plug = plugButton(model, stim, refusal);
        this.cards = new ViewList(el('div', {class: 'cards'}), cardKey,
            (placed) => new ChannelCard(model, placed));
        this.element = el('section', {class: 'group'},
            el('header', {},
                el('div', {class: 'row'}, this.title, this.presence, this.details,
                    this.plug.element),
                this.identity, refusal),
            this.badges, this.notice, this.trouble, this.pager.element, this.cards.element);
        model.listeners.set(stim.tag, this);
    }

    /** @param {string} message */
    fault(message) {
        setText(this.trouble, `Sampling fails: ${message}`);
        clearTimeout(this.troubleTimer);
        this.troubleTimer = setTimeout(() => setText(this.trouble, ''), TROUBLE_MS);
    }

    /** @param {Stim} stim */
    update(stim) {
        this.stim = stim;
        this.known = stim.present || !this.known.present ? stim : this.known;
        this.showIdentity();
        this.showPresence();
        this.showChannels();
    }

    showIdentity() {
        const {known} = this;
        const title = titleOf(known);
        const product = [known.manufacturer, known.model].filter(Boolean).join(' ');
        const overdue = known.channels.filter((channel) => channel.calibration?.overdue).length;

        setText(this.title, title);
        setText(this.identity,
            joined(product, known.serial && `serial ${known.serial}`) || known.link);
        this.element.setAttribute('aria-label', title);
        this.details.setAttribute('aria-label', `About ${title}`);
        showBadges(this.badges, this.stim.status, overdue > 1 && `${overdue} calibrations overdue`);
    }

    showPresence() {
        const {present, error} = this.stim;
        let [word, tone] = present ? ['Present', 'good'] : ['Absent', 'bad'];
        if (!this.model.current) {
            [word, tone] = ['Unknown', ''];
        }
        const what = this.known.present ? 'This STIM is gone' : 'No STIM answers here';

        setText(this.presence, word);
        this.presence.className = `badge dot ${tone}`;
        this.details.hidden = !present;
        this.plug.show(this.stim);
        setText(this.notice, present ? '' : `${what}: ${error?.message}`);
    }

    showChannels() {
        const shown = this.pager.choose(this.known.channels, channelName,
            (channel) => channel.channel);
        this.element.style.setProperty('--cards', String(Math.max(shown.length, 2)));
        this.cards.update(
            shown.map((channel) => ({stim: this.known, channel, present: this.stim.present})));
    }

    close() {
        this.model.listeners.delete(this.stim.tag);
        this.cards.update([]);
    }
}

/** @param {Model} model @returns {Section} */
export function stimsSection(model) {
    const list = new ViewList(el('div'), (/** @type {Stim} */ stim) => `${stim.stim} ${stim.tag}`,
        (stim) => new StimView(model, stim));
    return {element: list.element, update: () => list.update(model.stims)};
}
