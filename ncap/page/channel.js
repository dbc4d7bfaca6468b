// A channel's card: its value, and its chart or its control.
import {Control, inputFor, withinLimits} from './control.js';
import {openChannelDetails} from './details.js';
import {attempt, button, el, setText} from './dom.js';
import {channelName, inWords, joined, rangeText} from './format.js';
import {Reading} from './reading.js';
import {isSimulated, sensorSetter} from './simulate.js';
import {showBadges} from './status.js';
import {traceFor} from './traces.js';

const RATE_HZ = 4;
const SERIES_RATE_HZ = 1;
const PAINT_MS = 250;
const STALE_MS = 4000;

/** @typedef {{stim: Stim, channel: Channel, present: boolean}} Placed */

/** @implements {View<Placed>} */
export class ChannelCard {
    badges = el('div', {class: 'badges'});
    problem = el('p', {class: 'problem'});
    /** @type {Sample | null} */
    latest = null;
    heardAt = performance.now();
    fresh = false; // whether `latest` came since the STIM was last out of reach
    reachable = false;
    unpainted = true;

    /** @param {import('./model.js').Model} model @param {Placed} placed */
    constructor(model, {stim, channel}) {
        const isEvent = channel.data.count === 0;
        this.model = model;
        this.channel = channel;
        this.path = `stims/${stim.stim}/channels/${channel.channel}`;
        this.reading = new Reading(channel, isEvent);
        this.element = el('article', {class: 'card', 'aria-label': channelName(channel)},
            this.header(), this.reading.element, this.badges, this.problem);

        if (channel.error) {
            setText(this.problem, channel.error.message);
        } else if (channel.writable) {
            this.addControl();
        } else {
            this.trace = traceFor(channel);
            this.element.append(this.trace.chart.element);
        }
        // An event holds its link while it is awaited, and a trigger moves whatever is writable.
        if (this.trace && !isEvent) {
            this.unsubscribe = model.link.subscribe({tag: channel.tag,
                rate: channel.data.count > 1 ? SERIES_RATE_HZ : RATE_HZ,
                refused: (why) => setText(this.problem, why)});
        } else if (this.trace) {
            this.element.append(button('Wait for an event', () =>
                attempt(this.problem, () => model.link.request('GET', `${this.path}/value`))));
        }
        if (this.trace && !isEvent && isSimulated(stim)) {
            this.setter = sensorSetter(model, stim, channel);
            this.element.append(this.setter.element);
        }
        model.listeners.set(channel.tag, this);
        this.timer = setInterval(() => this.paint(), PAINT_MS);
    }

    header() {
        const {channel} = this;
        const name = channelName(channel);
        const kind = joined(inWords(channel.type ?? 'unknown type'), rangeText(channel));
        const details = button('Details',
            () => openChannelDetails(this.model.link, this.path, this.channel),
            {class: 'quiet', 'aria-label': `Details of ${name}`});
        return el('header', {},
            el('div', {class: 'row'}, el('h3', {class: 'grow'}, name), details),
            el('p', {class: 'muted'}, kind));
    }

    addControl() {
        const {channel, model} = this;
        const name = channelName(channel);
        const quantity = withinLimits(channel);
        this.control = new Control(inputFor(channel), quantity, name, async (value) => {
            this.sample(await model.link.request('PUT', `${this.path}/value`, {value}));
            this.paint();
        });
        this.element.append(this.control.element);
    }

    /** @param {Sample} sample */
    sample(sample) {
        this.latest = sample;
        this.heardAt = performance.now();
        this.fresh = this.unpainted = true;
        this.trace?.add(sample);
        setText(this.problem, '');
    }

    /** @param {Placed} placed */
    update({channel, present}) {
        const {model} = this;
        const due = channel.calibration?.overdue && channel.calibration.due?.slice(0, 10);
        this.channel = channel;
        this.reachable = present && model.current;
        if (!this.reachable) {
            this.fresh = false;
        } else if (this.control) {
            this.latest = model.objects.get(channel.tag)?.sample ?? null;
        }
        this.control?.allow(model.link.mayWrite, this.reachable, channel.owned_by);
        showBadges(this.badges, channel.status, due && `Calibration overdue since ${due}`);
        this.paint();
    }

    isStale() {
        if (!this.unsubscribe) {
            return !this.reachable; // an applied value and an event's time do not age
        }
        const silent = performance.now() - this.heardAt > STALE_MS;
        return !this.reachable || silent || (this.latest !== null && !this.fresh);
    }

    paint() {
        this.reading.show(this.latest, this.isStale());
        this.control?.show(this.latest);
        this.setter?.show(this.latest);
        if (this.unpainted) {
            this.unpainted = false;
            this.trace?.draw();
        }
    }

    close() {
        clearInterval(this.timer);
        this.model.listeners.delete(this.channel.tag);
        this.unsubscribe?.();
        this.trace?.chart.close();
    }
}
