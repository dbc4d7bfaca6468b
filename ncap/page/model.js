// What the server has, kept up to date: the one thing that sections read.
import {Link} from './link.js';

const SETTLE_MS = 100;
const REFRESH_MS = 10000; // for what changes with no event, such as a calibration falling due

/** @typedef {{sample?(sample: Sample): void, fault?(message: string): void}} Listener */

export class Model {
    /** @type {Site} */
    site = {name: null, notice: null};
    /** @type {Stim[]} */
    stims = [];
    /** @type {Map<string, NcapObject>} by tag */
    objects = new Map();
    /** Whether `stims` and `objects` came over the connection that is open now. */
    current = false;
    problem = '';
    /** @type {Map<string, Listener>} by tag */
    listeners = new Map();
    loading = false;
    outdated = false;

    /** @param {() => void} changed */
    constructor(changed) {
        this.changed = changed;
        this.link = new Link(() => this.linkChanged(), (message) => this.hear(message));
        /** @type {import('./link.js').Wish} */
        this.everything = {tag: '', refused: (why) => this.fail(why)};
        this.link.subscribe(this.everything);
        setInterval(() => document.hidden || this.refresh(), REFRESH_MS);
    }

    /** Adds to what is done, for good, at each sample of a parameter.
     * @param {string} tag @param {() => void} heard */
    listen(tag, heard) {
        const earlier = this.listeners.get(tag);
        this.listeners.set(tag, {sample(sample) {
            earlier?.sample?.(sample);
            heard();
        }});
    }

    linkChanged() {
        this.current = false;
        this.refresh();
        this.changed();
    }

    /** @param {string} why */
    fail(why) {
        this.problem = why;
        this.current = false;
        this.changed();
    }

    /** A burst of events costs one more reading, not one each. */
    async refresh() {
        this.outdated = true;
        if (this.loading) {
            return;
        }
        this.loading = true;
        while (this.outdated && this.link.state === 'live') {
            this.outdated = false;
            await this.load().catch((error) => this.fail(error.message));
            await new Promise((resolve) => setTimeout(resolve, SETTLE_MS));
        }
        this.loading = false;
    }

    async load() {
        /** @type {[Site, Stim[], NcapObject[]]} */
        const [site, stims, objects] = await Promise.all([this.link.request('GET', 'site'),
            this.link.request('GET', 'stims'), this.link.request('GET', 'objects')]);
        this.site = site;
        this.stims = stims;
        this.objects = new Map(objects.map((object) => [object.tag, object]));
        this.current = this.everything.id !== undefined;
        this.changed();
    }

    /** @param {any} message */
    hear(message) {
        if (message.subscription !== this.everything.id) {
            return; // the others only ask for a rate, and repeat what this one hears
        }
        if (message.samples) {
            for (const sample of message.samples) {
                const object = this.objects.get(sample.tag);
                if (object) {
                    object.sample = sample;
                }
                this.listeners.get(sample.tag)?.sample?.(sample);
            }
        } else if (message.event === 'fault') {
            this.listeners.get(message.tag)?.fault?.(message.error?.message ?? 'It failed.');
        } else if (message.event !== 'publication') {
            this.refresh();
        }
    }
}

/** @param {string} tag @param {string} operation */
export function operationPath(tag, operation) {
    return `objects/${tag.split('/').map(encodeURIComponent).join('/')}/${operation}`;
}
