// Starts the page. To add a section, write a module that gives a `Section` and list it here.
import {blocksSection} from './blocks.js';
import {connectionView} from './connection.js';
import {byId} from './dom.js';
import {fleetSection} from './fleet.js';
import {Model} from './model.js';
import {stimsSection} from './stims.js';

const model = new Model(update);
const sections = [stimsSection(model), blocksSection(model), fleetSection(model)];
const showConnection = connectionView(model);

function update() {
    showConnection();
    sections.forEach((section) => section.update());
}

byId('sections').append(...sections.map((section) => section.element));
model.link.connect();
