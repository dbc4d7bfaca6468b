// The masthead's sign of the connection, and the form that asks for a token.
import {byId, setText} from './dom.js';
import {timeText} from './format.js';

const TOKEN_KEY = 'ncap-token-v1';
const SIGNS = {
    connecting: ['Connecting', ''],
    live: ['Live', 'good'],
    lost: ['Offline', 'bad'],
    locked: ['Locked', 'warn'],
};

/** @param {import('./link.js').Link} link */
function askForTokens(link) {
    const input = /** @type {HTMLInputElement} */ (byId('token'));

    link.token = sessionStorage.getItem(TOKEN_KEY) ?? '';
    byId('sign-in').addEventListener('submit', (event) => {
        event.preventDefault();
        link.token = input.value.trim();
        input.value = '';
        sessionStorage.setItem(TOKEN_KEY, link.token);
        link.enter('connecting');
        link.connect();
    });
    byId('sign-out').addEventListener('click', () => {
        sessionStorage.removeItem(TOKEN_KEY);
        location.reload();
    });
}

/** @param {import('./link.js').Link} link */
function showAccess(link) {
    const locked = link.state === 'locked';

    byId('sign-in').hidden = !locked;
    byId('sections').hidden = locked;
    byId('sign-out').hidden = locked || !link.token;
    byId('read-only').hidden = link.state !== 'live' || link.mayWrite;
    setText(byId('token-problem'), locked && link.token ? 'The server refused that token.' : '');
    if (locked) {
        byId('token').focus();
    }
}

/**
 * @param {import('./model.js').Model} model
 * @returns {() => void} shows the present state
 */
export function connectionView(model) {
    const {link} = model;
    let lostAt = 0;

    setText(byId('host'), location.host);
    askForTokens(link);
    return () => {
        const [text, tone] = SIGNS[link.state];
        const lost = link.state === 'lost';
        if (lost || model.current) {
            model.problem = '';
        }
        lostAt = lost ? lostAt || Date.now() : 0;
        const alarm = lost ?
            `No connection since ${timeText(lostAt)}. These values are old. Trying again…` :
            model.problem;

        setText(byId('connection'), text);
        byId('connection').className = `badge dot ${tone}`;
        setText(byId('offline'), alarm);
        byId('offline').hidden = !alarm;
        showAccess(link);
    };
}
