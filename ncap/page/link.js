// The WebSocket to the server. It reconnects and subscribes again, but never repeats a request.

const RETRY_MS = [250, 500, 1000, 2000, 3000];
const HEARTBEAT_MS = 2000;
const ACCESS = '/api/v1/access';

/** @typedef {'connecting' | 'live' | 'lost' | 'locked'} LinkState */
/** @typedef {{tag: string, rate?: number, refused: (why: string) => void, id?: number}} Wish */

export class Refusal extends Error {
    /** @param {Failure} failure */
    constructor(failure) {
        super(failure.message);
        this.code = failure.code;
    }
}

export class Link {
    /** @type {LinkState} */
    state = 'connecting';
    token = '';
    mayWrite = false;
    /** @type {WebSocket | null} */
    socket = null;
    /** @type {Map<number, {resolve: (body: any) => void, reject: (error: Error) => void}>} */
    pending = new Map();
    /** @type {Set<Wish>} */
    wishes = new Set();
    lastId = 0;
    failures = 0;
    silentBeats = 0;

    /**
     * @param {() => void} changed called when `state` has changed
     * @param {(message: any) => void} heard called with each message of a subscription
     */
    constructor(changed, heard) {
        this.changed = changed;
        this.heard = heard;
        setInterval(() => this.beat(), HEARTBEAT_MS);
    }

    /** Asks over HTTP first, since a browser does not tell why a WebSocket was refused. */
    async connect() {
        const patience = new AbortController();
        setTimeout(() => patience.abort(), 3 * HEARTBEAT_MS);
        try {
            const response = await this.fetch(ACCESS, {signal: patience.signal});
            if (response.status === 401) {
                this.enter('locked');
                return;
            }
            this.mayWrite = (await response.json()).write;
            this.open();
        } catch {
            this.drop();
        }
    }

    /** @param {string} path @param {RequestInit} [options] */
    fetch(path, options) {
        const headers = new Headers(this.token ? {Authorization: `Bearer ${this.token}`} : {});
        return fetch(`.${path}`, {...options, headers, cache: 'no-store'});
    }

    /**
     * Over HTTP, so that an XML file's bytes arrive as they are, whatever their encoding.
     * @param {string} path below /api/v1/ @param {Blob} [file]
     */
    async upload(path, file) {
        const body = file?.slice(0, file.size, 'application/xml');
        const response = await this.fetch(`/api/v1/${path}`, {method: 'PUT', body});
        if (!response.ok) {
            throw new Refusal((await response.json()).error);
        }
    }

    open() {
        const url = new URL('api/v1/ws', location.href);
        url.protocol = url.protocol.replace('http', 'ws');
        if (this.token) {
            url.searchParams.set('token', this.token);
        }
        this.silentBeats = 0;
        this.socket = new WebSocket(url);
        this.socket.onclose = () => this.drop();
        this.socket.onmessage = (event) => this.receive(JSON.parse(event.data));
        this.socket.onopen = () => {
            this.failures = 0;
            this.wishes.forEach((wish) => this.ask(wish));
            this.enter('live');
        };
    }

    drop() {
        if (this.socket) {
            this.socket.onclose = this.socket.onmessage = this.socket.onopen = null;
            this.socket.close();
            this.socket = null;
        }
        const message = 'The connection was lost before the answer; this may have taken effect.';
        this.pending.forEach(({reject}) => reject(new Refusal({code: 'lost', message})));
        this.pending.clear();
        this.wishes.forEach((wish) => delete wish.id);
        this.enter('lost');
        setTimeout(() => this.connect(), RETRY_MS[Math.min(this.failures++, RETRY_MS.length - 1)]);
    }

    /** A pulled cable closes nothing: only silence shows it. */
    beat() {
        if (!this.socket) {
            return;
        }
        if (++this.silentBeats > 2) {
            this.drop();
        } else if (this.state === 'live') {
            this.socket.send(JSON.stringify({id: ++this.lastId, method: 'GET', path: ACCESS}));
        }
    }

    /** @param {LinkState} state */
    enter(state) {
        if (state !== this.state || state === 'locked') {
            this.state = state;
            this.changed();
        }
    }

    /** @param {any} message */
    receive(message) {
        const waiting = this.pending.get(message.id);
        this.silentBeats = 0;
        this.pending.delete(message.id);
        if ('subscription' in message) {
            this.heard(message);
        } else if (message.status >= 400) {
            waiting?.reject(new Refusal(message.body.error));
        } else {
            waiting?.resolve(message.body);
        }
    }

    /** @param {object} message @returns {Promise<any>} the answer's body */
    send(message) {
        return new Promise((resolve, reject) => {
            if (this.socket?.readyState !== WebSocket.OPEN) {
                reject(new Refusal({code: 'lost', message: 'The server is out of reach.'}));
                return;
            }
            this.pending.set(++this.lastId, {resolve, reject});
            this.socket.send(JSON.stringify({id: this.lastId, ...message}));
        });
    }

    /** @param {string} method @param {string} path below /api/v1/ @param {object} [body] */
    request(method, path, body) {
        return this.send({method, path: `/api/v1/${path}`, body});
    }

    /**
     * Subscribes, now and after every reconnection.
     * @param {Wish} wish
     * @returns {() => void} ends the subscription
     */
    subscribe(wish) {
        this.wishes.add(wish);
        if (this.state === 'live') {
            this.ask(wish);
        }
        return () => {
            this.wishes.delete(wish);
            this.release(wish);
        };
    }

    /** @param {Wish} wish */
    async ask(wish) {
        try {
            wish.id = (await this.send({subscribe: wish.tag, rate: wish.rate})).subscription;
        } catch (error) {
            if (error instanceof Refusal && error.code !== 'lost') {
                wish.refused(error.message);
            }
        }
        if (!this.wishes.has(wish)) {
            this.release(wish);
        }
    }

    /** @param {Wish} wish */
    release(wish) {
        if (wish.id !== undefined) {
            this.socket?.send(JSON.stringify({id: ++this.lastId, unsubscribe: wish.id}));
        }
    }
}
