// What the server sends, as far as the page reads it, and what the page uses of dygraphs.

interface Display { unit: string; scale: number; offset: number }
interface Status { standard: number; auxiliary: number }
interface Site { name: string | null; notice: string | null }
interface Failure { code: string; message: string }
interface TedsEntry { kind: string; size: number; writable: boolean; error?: Failure }

interface Sample {
    tag?: string;
    value: number | boolean | string | (number | null)[] | null;
    raw?: number | number[] | null;
    time: string;
    quality: string;
}

/** Whatever has values to show: a channel, or a function block's parameter. */
interface Quantity {
    tag: string;
    display?: Display | null;
    resolution?: number | null;
    min?: number | null;
    max?: number | null;
}

interface Channel extends Quantity {
    channel: number;
    name: string | null;
    type: string | null;
    readable: boolean;
    writable: boolean;
    uncertainty: number | null;
    data: { model: string | null; bits: number; count: number };
    series: { origin: number | null; increment: number | null; unit: string | null } | null;
    calibration: { date: string | null; due: string | null; overdue: boolean } | null;
    teds: TedsEntry[];
    owned_by?: string | null;
    write_min?: number | null;
    write_max?: number | null;
    status: Status;
    error?: Failure;
}

interface FleetChannel {
    channel: number;
    name: string | null;
    value: number | string | null;
    display: Display | null;
    time: string | null;
    fresh: boolean;
    error_code: number;
}

interface FleetNcap {
    id: string;
    name: string | null;
    path: string | null;
    state: 'live' | 'silent' | 'departed' | 'unknown';
    age: number | null;
    unacknowledged: number;
    alarms: Alarm[];
    tims: { id: string; name: string | null; present: boolean; channels: FleetChannel[] }[];
}

interface Fleet {
    broker: { url: string; connected: boolean; problem: string | null } | null;
    left_out: number;
    ncaps: FleetNcap[];
}

interface Stim {
    stim: number;
    tag: string;
    name: string | null;
    link: string;
    present: boolean;
    channels: Channel[];
    status?: Status;
    uuid?: string;
    manufacturer?: string | null;
    model?: string | null;
    version?: string | null;
    serial?: string | null;
    description?: string | null;
    teds?: TedsEntry[];
    error?: Failure;
}

interface NcapObject extends Quantity {
    name: string | null;
    class: string;
    owner: string | null;
    function_state?: 'idle' | 'running' | 'paused' | 'queued';
    priority?: string;
    problem?: string | null;
    waiting?: boolean;
    writable?: boolean;
    owned_by?: string | null;
    sample?: Sample | null;
}

interface Alarm {
    id: number;
    time: string;
    source: string;
    message: string;
    count: number;
    last_time: string;
    stored?: boolean;
}

interface LogEntry {
    id: number;
    time: string;
    kind: 'event' | 'alarm' | 'acknowledged';
    source: string;
    message: string;
    by: string | null;
}

interface Log {
    entries: LogEntry[];
    more: boolean;
    removed: number;
    storage: { durable: boolean; problem: string | null };
}

interface NetSummary {
    name: string;
    title: string | null;
    state: 'idle' | 'running' | 'paused' | 'queued' | 'broken';
    priority: string;
    problem: string | null;
    waiting: boolean;
    origin: 'site' | 'installed';
    revision: number;
}

interface NetNode { id: string; name: string; position: { x: number; y: number } | null }
interface NetPlace extends NetNode { marking: number; initial: number; bound: number }

interface NetTransition extends NetNode {
    guard: string | null;
    event: string | null;
    delay: number;
    priority: number;
    fired: number;
}

interface NetArc {
    source: string;
    target: string;
    weight: number;
    kind: 'normal' | 'test' | 'inhibitor';
    points: { x: number; y: number }[];
}

interface NetSignal {
    name: string;
    tag: string;
    value: number | null;
    unit: string | null;
    forced?: boolean;
}

interface Net extends NetSummary {
    places: NetPlace[];
    transitions: NetTransition[];
    arcs: NetArc[];
    inputs?: NetSignal[];
    outputs?: NetSignal[];
}

interface HistoryPoint {
    time: string;
    value: number | null;
    min: number | null;
    max: number | null;
}

/** A part of the page. `update` runs whenever the model has changed. */
interface Section { element: HTMLElement; update(): void }

/** A view that follows one thing of the model. */
interface View<T> { element: HTMLElement; update(item: T): void; close(): void }

declare class Dygraph {
    constructor(element: HTMLElement, rows: unknown[], options: object);
    updateOptions(options: object): void;
    destroy(): void;
    static PLUGINS: unknown[];
    static Plugins: { Legend: unknown; ChartLabels: unknown };
}
