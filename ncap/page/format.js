// Values as people read them: familiar units, and only the digits that mean something.

const PLAIN = {unit: '', scale: 1, offset: 0};
const DEFAULT_DIGITS = 5;
const FLOAT32_DIGITS = 7;
const MOST_DECIMALS = 12;

/** @type {[number, string][]} */
const DURATIONS = [[86400, 'd'], [3600, 'h'], [1, 's'], [1e-3, 'ms'], [1e-6, 'µs'], [1e-9, 'ns']];

/** @param {Quantity} quantity @param {number} si */
export function fromSi(quantity, si) {
    const {scale, offset} = quantity.display ?? PLAIN;
    return (si - offset) / scale;
}

/** @param {Quantity} quantity @param {number} shown */
export function toSi(quantity, shown) {
    const {scale, offset} = quantity.display ?? PLAIN;
    return shown * scale + offset;
}

/** @param {Quantity} quantity */
export function unitOf(quantity) {
    return (quantity.display?.unit ?? '').replace(/\^2(?!\d)/g, '²').replace(/\^3(?!\d)/g, '³');
}

/** @param {number} number @param {number} digits */
export function rounded(number, digits = DEFAULT_DIGITS) {
    return Number(number.toPrecision(digits));
}

/**
 * A limit from a TEDS in the familiar unit, without the rounding of its float32.
 * @param {Quantity} quantity @param {number} si
 */
export function limitOf(quantity, si) {
    return rounded(fromSi(quantity, rounded(si, FLOAT32_DIGITS)), FLOAT32_DIGITS);
}

/** @param {Quantity} quantity @param {number} shown in the familiar unit */
export function numberText(quantity, shown) {
    const step = (quantity.resolution ?? 0) / (quantity.display ?? PLAIN).scale;
    const decimals = Math.max(0, Math.ceil(-Math.log10(rounded(step))));
    if (decimals > MOST_DECIMALS) {
        return String(rounded(shown));
    }
    return Number(shown.toFixed(decimals)).toFixed(decimals); // twice, for no "-0.0"
}

/** @param {Quantity} quantity @param {number} shown in the familiar unit */
export function quantityText(quantity, shown) {
    return `${numberText(quantity, shown)} ${unitOf(quantity)}`.trim();
}

/** @param {Quantity} quantity */
export function rangeText(quantity) {
    const {min, max} = quantity;
    if (typeof min !== 'number' || typeof max !== 'number' || min >= max) {
        return '';
    }
    return `${limitOf(quantity, min)} to ${limitOf(quantity, max)} ${unitOf(quantity)}`.trim();
}

/** @param {number} seconds */
export function durationText(seconds) {
    const [size, symbol] = DURATIONS.find(([least]) => Math.abs(seconds) >= least) ?? [1, 's'];
    return `${rounded(seconds / size)} ${symbol}`;
}

/** @param {string | number} time */
export function timeText(time) {
    const date = new Date(time);
    const clock = date.toLocaleTimeString([], {hourCycle: 'h23'});
    const today = date.toDateString() === new Date().toDateString();
    return today ? clock : `${date.toLocaleDateString()} ${clock}`;
}

/** @param {string} name such as "out_of_range", which gives "Out of range" */
export function inWords(name) {
    const text = name.replace(/[-_]/g, ' ')
        .replace(/\b(teds|uuid|id)\b/g, (word) => word.toUpperCase());
    return text.charAt(0).toUpperCase() + text.slice(1);
}

/** @param {Channel} channel */
export function channelName(channel) {
    return channel.name || `Channel ${channel.channel}`;
}

/** @param {...(string | null | undefined | false)} parts */
export function joined(...parts) {
    return parts.filter(Boolean).join(' · ');
}
