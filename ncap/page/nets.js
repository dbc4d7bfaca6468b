// The section of Petri nets: each one drawn with its marking, its signals and its commands.
import {commandsView, showState} from './blocks.js';
import {attempt, button, el, setText, ViewList} from './dom.js';
import {Drawing} from './drawing.js';
import {inWords, joined} from './format.js';
import {poll} from './poll.js';
import {signalsView} from './signals.js';

/** @typedef {import('./model.js').Model} Model */

const LIST_MS = 2000;
const NET_MS = 200;
const FILE_TYPES = '.pnml,.xml';
const PRIORITIES = ['low', 'normal', 'high', 'safety'];
const COMMANDS = {
    idle: ['Start'],
    running: ['Pause', 'Restart', 'Stop'],
    paused: ['Start', 'Restart', 'Stop'],
    queued: ['Stop'],
    broken: [],
};

/** @param {string} name */
function netPath(name) {
    return `nets/${encodeURIComponent(name)}`;
}

/** Update and Remove.
 * @param {Model} model @param {string} name
 * @param {(action: () => Promise<unknown>) => Promise<void>} act */
function filesView(model, name, act) {
    const chooser = el('input', {type: 'file', accept: FILE_TYPES, hidden: ''});

    chooser.addEventListener('change', async () => {
        const [file] = chooser.files ?? [];
        if (file) {
            await act(() => model.link.upload(`${netPath(name)}?only=update`, file));
        }
        chooser.value = ''; // or choosing the same file again would do nothing
    });
    return el('fieldset', {class: 'row'}, chooser,
        button('Update…', () => chooser.click(), {class: 'quiet'}),
        button('Remove', () => confirm(`Stop and remove ${name}?`) &&
            act(() => model.link.request('DELETE', netPath(name))), {class: 'quiet'}));
}

/** @implements {View<NetSummary>} */
class NetView {
    state = el('span', {role: 'status'});
    about = el('p', {class: 'muted'});
    trouble = el('p', {class: 'notice warn'});
    refusal = el('p', {class: 'problem', role: 'alert'});
    canvas = el('div', {class: 'drawing', tabindex: '0'});
    drawn = '';

    /** @param {Model} model @param {string} name @param {() => void} changed */
    constructor(model, name, changed) {
        const path = netPath(name);
        /** @param {() => Promise<unknown>} action */
        const act = (action) => attempt(this.refusal, action).then(changed);

        this.model = model;
        this.commands = commandsView(model, name, ['Start', 'Pause', 'Restart', 'Stop'],
            (command) => act(() => model.link.request('POST', `${path}/${command.toLowerCase()}`)));
        this.files = filesView(model, name, act);
        this.inputs = signalsView(model, 'Inputs', (signal, value) =>
            model.link.request('PUT', `${path}/inputs/${encodeURIComponent(signal)}`, {value}));
        this.outputs = signalsView(model, 'Outputs');
        this.element = el('article', {class: 'card net', 'aria-label': name},
            el('header', {class: 'row wrap'},
                el('div', {class: 'grow'},
                    el('div', {class: 'row'}, el('h3', {}, name), this.state), this.about),
                this.files, this.commands.element),
            this.trouble, this.refusal, this.canvas,
            el('div', {class: 'ends'}, this.inputs.element, this.outputs.element));
        this.asking = poll(model, path, NET_MS, (net) => this.show(net));
    }

    /** @param {NetSummary} net */
    update({title, state, priority, problem, origin, waiting}) {
        const {model} = this;
        showState(model, this.state, this.trouble, state, problem);
        setText(this.about,
            joined(title, `${priority} priority`, origin === 'site' && 'from the site file'));
        this.commands.offer(waiting ? ['Stop'] : COMMANDS[state]);
        this.files.hidden = !model.link.mayWrite;
        this.files.disabled = !model.current;
        this.element.classList.toggle('old', !model.current);
        if (!model.current) {
            this.drawn = ''; // another server may count its revisions alike
        }
    }

    /** @param {Net} answer */
    show(answer) {
        const {places = [], transitions = [], arcs = [], inputs = [], outputs = []} = answer;
        const net = {...answer, places, transitions, arcs};
        const key = `${net.revision} ${places.length} ${transitions.length}`;

        if (key !== this.drawn) {
            this.drawn = key;
            this.drawing = new Drawing(net);
            this.canvas.replaceChildren(this.drawing.element);
            this.canvas.hidden = places.length + transitions.length === 0;
        }
        this.drawing?.show(net);
        this.inputs.update(inputs);
        this.outputs.update(outputs);
        this.update(net);
    }

    close() {
        this.asking.end();
    }
}

/** @param {Model} model @param {() => void} installed */
function installView(model, installed) {
    const file = el('input', {type: 'file', accept: FILE_TYPES, required: ''});
    const name = el('input', {required: '', name: 'name'});
    const priority = el('select', {},
        ...PRIORITIES.map((value) => el('option', {value}, inWords(value))));
    const start = el('input', {type: 'checkbox', checked: ''});
    const problem = el('p', {class: 'problem', role: 'alert'});
    const form = el('form', {class: 'row wrap'}, el('label', {}, 'PNML file', file),
        el('label', {}, 'Name', name), el('label', {}, 'Priority', priority),
        el('label', {}, 'Start', start), el('button', {class: 'primary'}, 'Install'));
    const element = el('details', {class: 'install'},
        el('summary', {}, 'Install a net'), form, problem);

    file.addEventListener('change', () => {
        name.value = file.files?.[0]?.name.replace(/\.[^.]*$/, '') ?? '';
    });
    form.addEventListener('submit', (event) => {
        event.preventDefault();
        attempt(problem, async () => {
            const query = `only=install&priority=${priority.value}&start=${start.checked}`;
            await model.link.upload(`${netPath(name.value)}?${query}`, file.files?.[0]);
            form.reset();
            element.open = false;
            installed();
        });
    });
    return element;
}

/** @param {Model} model @returns {Section} */
export function netsSection(model) {
    /** @type {NetSummary[]} */
    let nets = [];
    const askAgain = () => void asking.now();
    const list = new ViewList(el('div', {class: 'nets'}),
        (/** @type {NetSummary} */ net) => net.name,
        (net) => new NetView(model, net.name, askAgain));
    const install = installView(model, askAgain);
    const header = el('header', {}, el('h2', {}, 'Petri nets'));
    const element = el('section', {class: 'group whole', 'aria-label': 'Petri nets'},
        header, list.element, install);
    const asking = poll(model, 'nets', LIST_MS, (answer) => {
        nets = answer;
        paint();
    });

    function paint() {
        header.hidden = list.element.hidden = nets.length === 0;
        install.hidden = !model.link.mayWrite;
        element.hidden = header.hidden && install.hidden;
        list.update(nets);
    }

    return {
        element,
        update() {
            paint();
            asking.soon();
        },
    };
}
