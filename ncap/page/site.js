// The site's name in the masthead, and its notice above all else.
import {byId, el, setText} from './dom.js';
import {joined} from './format.js';

/** @param {import('./model.js').Model} model @returns {Section} */
export function siteSection(model) {
    const element = el('p', {class: 'notice warn site-notice', role: 'note'});

    return {
        element,
        update() {
            const {name, notice} = model.site;
            setText(byId('site'), name || 'NCAP');
            setText(element, notice ?? '');
            document.title = joined(name || 'NCAP', location.host);
        },
    };
}
