// The section of function blocks: each one's state, parameters and commands.
import {Control, numberInput} from './control.js';
import {attempt, button, el, setText, ViewList} from './dom.js';
import {inWords, joined} from './format.js';
import {operationPath} from './model.js';
import {Pager} from './pager.js';
import {Reading} from './reading.js';

/** @typedef {import('./model.js').Model} Model */

const PAINT_MS = 250;
const STATES = {
    idle: {tone: '', commands: ['Start']},
    running: {tone: 'good', commands: ['Pause', 'Stop']},
    paused: {tone: 'warn', commands: ['Resume', 'Stop']},
    queued: {tone: 'warn', commands: ['Stop']},
    broken: {tone: 'bad', commands: []},
};
const QUEUED = 'It waits for an output that another block owns.';

/** @param {Model} model @param {NcapObject} parameter @returns {View<NcapObject>} */
function parameterView(model, parameter) {
    const {tag} = parameter;
    const reading = new Reading(parameter);
    const control = new Control(numberInput, parameter, tag, (value) =>
        model.link.request('POST', operationPath(tag, 'Write'), {arguments: [value]}));
    /** @type {Sample | null} */
    let latest = null;
    const paint = () => reading.show(latest, !model.current);
    const timer = setInterval(paint, PAINT_MS);

    model.listeners.set(tag, {sample: (sample) => latest = sample});
    return {
        element: el('div', {class: 'parameter', role: 'group', 'aria-label': tag},
            el('div', {class: 'row'},
                el('span', {class: 'grow'}, parameter.name ?? tag),
                reading.element, control.element),
            control.problem),
        update({sample, writable, owned_by: owner}) {
            latest = model.current ? sample ?? null : latest;
            control.allow(model.link.mayWrite, model.current, owner);
            control.element.hidden = !writable || !model.link.mayWrite;
            paint();
        },
        close() {
            clearInterval(timer);
            model.listeners.delete(tag);
        },
    };
}

/**
 * @param {Model} model @param {HTMLElement} badge @param {HTMLElement} notice
 * @param {keyof typeof STATES} state @param {string | null} [problem]
 */
export function showState(model, badge, notice, state, problem) {
    setText(badge, model.current ? inWords(state) : 'Unknown');
    badge.className = `badge dot ${model.current ? STATES[state].tone : ''}`;
    setText(notice, problem ?? (state === 'queued' ? QUEUED : ''));
}

/**
 * @param {Model} model @param {string} tag
 * @param {string[]} commands @param {(command: string) => unknown} run
 */
export function commandsView(model, tag, commands, run) {
    const element = el('div', {class: 'row', role: 'group', 'aria-label': `Commands of ${tag}`});
    const buttons = commands.map((command) => button(command, () => run(command)));

    element.append(...buttons);
    return {
        element,
        /** @param {string[]} offered */
        offer(offered) {
            const focused = buttons.find((each) => each === document.activeElement);
            element.hidden = !model.link.mayWrite;
            for (const each of buttons) {
                each.hidden = !offered.includes(each.textContent ?? '');
                each.disabled = !model.current;
            }
            if (focused?.hidden) {
                buttons.find((each) => !each.hidden)?.focus();
            }
        },
    };
}

/** @param {Model} model @param {NcapObject} block @returns {View<NcapObject>} */
function blockView(model, block) {
    const state = el('span', {role: 'status'});
    const trouble = el('p', {class: 'notice warn'});
    const refusal = el('p', {class: 'problem', role: 'alert'});
    const commands = commandsView(model, block.tag, ['Start', 'Pause', 'Resume', 'Stop'],
        (command) => attempt(refusal,
            () => model.link.request('POST', operationPath(block.tag, command), {})));
    const parameters = new ViewList(el('div', {class: 'parameters'}),
        (/** @type {NcapObject} */ {tag, display}) => JSON.stringify([tag, display]),
        (parameter) => parameterView(model, parameter));
    const pager = new Pager('parameter', showParameters);
    const kind = el('p', {class: 'muted'});
    const title = el('div', {class: 'grow'},
        el('div', {class: 'row'}, el('h3', {}, block.tag), state), kind);

    function showParameters() {
        const all = [...model.objects.values()].filter(
            (object) => object.owner === block.tag && 'sample' in object);
        parameters.update(pager.choose(all, ({name, tag}) => name ?? tag));
    }

    return {
        element: el('article', {class: 'card', 'aria-label': block.tag},
            el('header', {class: 'row'}, title, commands.element),
            trouble, refusal, pager.element, parameters.element),
        update({function_state: name = 'idle', problem, priority, waiting}) {
            showState(model, state, trouble, name, problem);
            setText(kind, joined(block.class, priority && `${priority} priority`));
            commands.offer(waiting ? ['Stop'] : STATES[name].commands);
            showParameters();
        },
        close: () => parameters.update([]),
    };
}

/** @param {Model} model @returns {Section} */
export function blocksSection(model) {
    const list = new ViewList(el('div', {class: 'cards wide'}),
        (/** @type {NcapObject} */ block) => `${block.tag} ${block.class}`,
        (block) => blockView(model, block));
    const element = el('section',
        {class: 'group whole', 'aria-label': 'Function blocks', hidden: ''},
        el('header', {}, el('h2', {}, 'Function blocks')), list.element);

    return {
        element,
        update() {
            const blocks = [...model.objects.values()]
                .filter((object) => object.function_state && object.class !== 'PetriNet');
            element.hidden = blocks.length === 0;
            list.update(blocks);
        },
    };
}
