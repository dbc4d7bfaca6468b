// Controls for the world around a simulated STIM: what its sensors sense, and its plug.
import {Control, sliderInput, switchInput} from './control.js';
import {attempt, button, el, setText} from './dom.js';
import {channelName} from './format.js';
import {operationPath} from './model.js';

/** @typedef {import('./model.js').Model} Model */

/** @param {Stim} stim */
export function isSimulated(stim) {
    return stim.link.startsWith('sim:');
}

/** @param {Model} model @param {Stim} stim @param {string | number} input @param {unknown} value */
function write(model, stim, input, value) {
    return model.link.request('POST', operationPath(`ncap:sim/${stim.stim}/${input}`, 'Write'),
        {arguments: [value]});
}

/** @param {Model} model @param {Stim} stim @param {Channel} channel a sensor that has values */
export function sensorSetter(model, stim, channel) {
    const isBit = channel.data.bits === 1;
    const control = new Control(isBit ? switchInput : sliderInput, channel,
        `Simulated ${channelName(channel)}`, (value) => write(model, stim, channel.channel, value));
    const element = isBit ?
        el('div', {class: 'simulate row'},
            el('span', {class: 'muted grow'}, 'Simulate'), control.element) :
        el('details', {class: 'simulate'}, el('summary', {}, 'Simulate'), control.element);

    return {
        element,
        /** @param {Sample | null} sample the sensor's latest */
        show(sample) {
            element.hidden = !model.link.mayWrite;
            control.allow(model.link.mayWrite, model.current,
                model.objects.get(`ncap:sim/${channel.tag}`)?.owned_by);
            control.show(sample);
        },
    };
}

/** @param {Model} model @param {Stim} stim @param {HTMLElement} problem */
export function plugButton(model, stim, problem) {
    const tag = `ncap:sim/${stim.tag}/sim:plugged`;
    // A STIM that is not the one expected is absent, and yet plugged in.
    const isPlugged = () => model.objects.get(tag)?.sample?.value !== 0;
    const element = button('', () => attempt(problem, async () => {
        await write(model, stim, 'sim:plugged', isPlugged() ? 0 : 1);
        await model.refresh();
    }), {class: 'quiet'});

    return {
        element,
        /** @param {Stim} now */
        show(now) {
            element.hidden = !isSimulated(now) || !model.link.mayWrite;
            element.disabled = !model.current;
            setText(element, isPlugged() ? 'Unplug' : 'Plug in');
        },
    };
}
