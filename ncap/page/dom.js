// Builds elements. A string always becomes a text node, so what a TEDS says is never markup.

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} name
 * @param {Record<string, string>} attributes
 * @param {...(Node | string)} children
 */
export function el(name, attributes = {}, ...children) {
    const element = document.createElement(name);
    for (const [key, value] of Object.entries(attributes)) {
        element.setAttribute(key, value);
    }
    element.append(...children);
    return element;
}

/**
 * @param {string} text
 * @param {() => unknown} action
 * @param {Record<string, string>} attributes
 */
export function button(text, action, attributes = {}) {
    const element = el('button', {type: 'button', ...attributes}, text);
    element.addEventListener('click', action);
    return element;
}

/** @param {string} id of an element in index.html */
export function byId(id) {
    return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * Leaves equal text alone, so that a selection lasts and a screen reader does not repeat it.
 * @param {HTMLElement} element
 * @param {string} text
 */
export function setText(element, text) {
    if (element.textContent !== text) {
        element.textContent = text;
    }
}

/**
 * Runs an action, and shows in `problem` why it failed.
 * @param {HTMLElement} problem
 * @param {() => Promise<unknown>} action
 */
export async function attempt(problem, action) {
    problem.textContent = '';
    try {
        await action();
    } catch (error) {
        problem.textContent = /** @type {Error} */ (error).message;
    }
}

/**
 * Keeps one view for each item of a list. A view lasts as long as its key, and so does its focus.
 * @template T
 */
export class ViewList {
    /**
     * @param {HTMLElement} element
     * @param {(item: T) => string} keyOf
     * @param {(item: T) => View<T>} create
     */
    constructor(element, keyOf, create) {
        this.element = element;
        this.keyOf = keyOf;
        this.create = create;
        /** @type {Map<string, View<T>>} */
        this.views = new Map();
    }

    /** @param {T[]} items */
    update(items) {
        const wanted = new Map(items.map((item) => [this.keyOf(item), item]));
        for (const [key, view] of this.views) {
            if (!wanted.has(key)) {
                view.close();
                view.element.remove();
                this.views.delete(key);
            }
        }
        [...wanted].forEach(([key, item], index) => {
            const view = this.views.get(key) ?? this.create(item);
            const occupant = this.element.children.item(index);
            this.views.set(key, view);
            if (occupant !== view.element) {
                this.element.insertBefore(view.element, occupant);
            }
            view.update(item);
        });
    }
}
