// Starts the page. To add a section, write a module that gives a `Section` and list it here.
import {alarmsSection} from './alarms.js';
import {blocksSection} from './blocks.js';
import {connectionView} from './connection.js';
import {byId} from './dom.js';
import {fleetSection} from './fleet.js';
import {logSection} from './log.js';
import {Model} from './model.js';
import {netsSection} from './nets.js';
import {siteSection} from './site.js';
import {stimsSection} from './stims.js';

const model = new Model(update);
const sections = [siteSection, alarmsSection, stimsSection, blocksSection, fleetSection,
    netsSection, logSection].map((section) => section(model));
const showConnection = connectionView(model);

function update() {
    showConnection();
    sections.forEach((section) => section.update());
}

byId('sections').append(...sections.map((section) => section.element));
model.link.connect();
