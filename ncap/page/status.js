// Badges: status bits in words, and calibrations that are overdue.
import {el} from './dom.js';

/** The bits of <lib1451/tii.h>, from the lowest. Those with a tone get a badge. */
const BITS = [
    ['Service request'], ['Trigger acknowledged'], ['Has been reset'], ['Invalid command', 'warn'],
    ['Auxiliary status', 'warn'], ['Missed data or event', 'warn'], ['Data ready'],
    ['Hardware error', 'bad'], ['Operational'],
];
const STATUS_WIDTH = 16;

/** @param {Status | undefined} status @returns {string[][]} each one's words and tone */
function bitsSet(status) {
    return Array.from({length: STATUS_WIDTH}, (_, bit) => BITS[bit] ?? [`Bit ${bit}`])
        .filter((_, bit) => ((status?.standard ?? 0) >> bit) & 1);
}

/** @param {Status | undefined} status */
export function statusText(status) {
    const names = bitsSet(status).map(([words]) => words);
    if (status?.auxiliary) {
        names.push(`Auxiliary bits 0x${status.auxiliary.toString(16).padStart(4, '0')}`);
    }
    return names.join(', ') || 'No bit was set when last read';
}

/**
 * Shows what needs attention, and nothing when all is well.
 * @param {HTMLElement} element
 * @param {Status | undefined} status
 * @param {string | false | undefined} warning
 */
export function showBadges(element, status, warning) {
    const badges = bitsSet(status).filter(([, tone]) => tone);
    if (warning) {
        badges.push([warning, 'warn']);
    }
    element.replaceChildren(
        ...badges.map(([words, tone]) => el('span', {class: `badge ${tone}`}, words)));
}
