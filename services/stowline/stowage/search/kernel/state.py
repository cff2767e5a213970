"""The memory that the kernel and Python share, grouped by what it describes."""

from __future__ import annotations

from enum import IntEnum
from typing import Annotated

from stowline.stowage.search.kernel.records import (
    BOXES,
    CALLS,
    DECKS,
    HAZARDS,
    ITEMS,
    KINDS,
    LIMITS,
    LINKS,
    LOTS,
    OPERATIONS,
    PANELS,
    PER_DECK,
    SEPARATIONS,
    SILLS,
    STATIONS,
    VEHICLES,
    Box,
    Change,
    Deck,
    Handling,
    Item,
    Kind,
    Limit,
    Link,
    Lot,
    Mouth,
    Panel,
    Score,
    Sill,
    Stow,
    VehicleClass,
    Way,
)
from stowline.stowage.search.kernel.structs import Array, Byte, Int, Mask, Real

SPACES = 384
SPACE_LISTS = 48
LOG = 1 << 16
WAYS = 1 << 19
REFUSALS = 1024
PAIRS = 1 << 17
STRIPS = 256
X_STRIPS, Y_STRIPS = 64, 16
PASSAGES = 1 << 21
"""One for each operation, vehicle, variant and link. See `basics.passage_at`."""
RUNS = 64
NODES = 512
EDGES = 8192
QUICK, THOROUGH, TIGHT, SLIDE = 0, 1, 2, 3
"""Efforts to find a way. TIGHT gives up the slack beside it, and SLIDE the steering."""
NOBODY, DRIVERS, EVERYONE = 0, 1, 2
"""Who is spared driving astern. A unit's `max_astern` holds in any case."""
SMOOTH, EASY = -2, -1
"""Quick efforts that come before those: with no driving astern, and with no awkward move."""
VARIANTS = 8
"""Of a passage: nose aft (1), with idle panels stowed (2), sliding (4)."""


class Command(IntEnum):
    """What `entry.run` is to do."""

    RESUME = 0
    ADMIT = 1
    BUILD = 2
    ANNEAL = 3
    LIST = 4
    TIDY = 5
    REVERT = 6
    OFFER = 7
    INSERT = 8
    KEEP = 9
    FACE = 10
    SHARE = 11
    SHED = 12


class Trait(IntEnum):
    """What a step of the annealing may do. Each has its row in `Tally`."""

    ANY = 0
    JOINS_BLOCK = 1
    MAKES_ROOM = 2
    MENDS_LIMIT = 3
    MOVES_WALKWAY = 4
    SHIFTS = 5
    RELOCATES = 6
    TWO_HOLES = 7
    PUTS_BACK = 8
    PUSHES = 9
    BLOB = 10
    LANE = 11
    CUT = 12
    CAREFUL = 13
    SPARES_WAYS = 14
    LOCAL = 15
    SNUG = 16
    ON_ADVICE = 17
    TURNS_ROUND = 18


TRAITS = len(Trait)


class Ship:
    """It does not change during a search, but for the advised lanes and the marks' spans."""

    deck_count: Int
    link_count: Int
    panel_count: Int
    quay_links: Mask
    sill_count: Int
    sills: Annotated[Array[Sill], SILLS]
    """The ends of all her ramps, used or not. A tug may stand on any."""
    max_cargo_weight: Real
    decks: Annotated[Array[Deck], DECKS]
    links: Annotated[Array[Link], LINKS]
    panels: Annotated[Array[Panel], PANELS]
    sequence: Annotated[Array[Int], CALLS, DECKS]
    """By call, the decks in order from the quay. Every usable link leads to a later one."""
    gates: Annotated[Array[Mouth], CALLS, DECKS]
    """By call, the mouth by which most cargo comes onto each deck."""
    boxes: Annotated[Array[Box], BOXES]


class Cargo:
    """A lot's stock and its items in the stow add up to its units."""

    kind_count: Int
    lot_count: Int
    vehicle_count: Int
    least_length: Int
    least_width: Int
    must_worth: Real
    """More than any one unit can displace."""
    tonne_worth: Real
    vehicles: Annotated[Array[VehicleClass], VEHICLES]
    kinds: Annotated[Array[Kind], KINDS]
    lots: Annotated[Array[Lot], LOTS]
    separation: Annotated[Array[Byte], HAZARDS, HAZARDS]
    """Between two hazards, or 0 for none."""
    apart: Annotated[Array[Int], SEPARATIONS, DECKS, DECKS, 2]
    """By separation and the decks of two units: the distances along or across between their bodies."""


class Rules:
    """The voyage's. Calls before `first_call` are over."""

    call_count: Int
    first_call: Int
    steered: Int
    max_reversals: Int
    drive_clearance: Int
    may_shift: Int
    may_relocate: Int
    free_walkways: Int
    limit_count: Int
    station_count: Int
    shift_cost: Real
    route_cost: Real
    max_roll: Real
    """The limit on the cargo's roll moment."""
    stations: Annotated[Array[Real], STATIONS]
    """Metres."""
    limits: Annotated[Array[Limit], LIMITS]


class Tuning:
    """Copied by name from `search.params.Parameters`, which gives the reasons."""

    insist: Real
    two_holes: Real
    put_back: Real
    push_along: Real
    push_across: Real
    relocate: Real
    move_walkway: Real
    hole_size: Real
    blob_holes: Real
    lane_holes: Real
    long_holes: Real
    careful: Real
    spare_ways: Real
    hope_for_blocks: Real
    block_price: Real
    least_file: Real
    most_blocks: Real
    spare_files: Real
    spare_blocks: Real
    short_file_price: Real
    scatter_price: Real
    easy_roll: Real
    roll_price: Real
    mend_blocks: Real
    mend_limits: Real
    own_lanes: Real
    local: Real
    snug: Real
    in_line: Real
    on_advice: Real
    turn_round: Real
    opposed_price: Real
    backing_price: Real
    wrong_way_price: Real
    noise: Real
    mixing_price: Real
    booking_bonus: Real
    least_penalty: Real
    penalty_rise: Real
    penalty_fall: Real
    steps_between_penalties: Int
    build_failures: Int
    step_failures: Int
    build_nodes: Int
    by_ends: Real
    turning_space: Real
    retries: Int
    deferrals: Int
    patience: Int
    quick_nodes: Int
    thorough_nodes: Int
    easy_nodes: Int
    listing_nodes: Int
    turn_to_save: Real


class Task:
    """What to do. Python sets it before each call."""

    command: Int
    steps: Int
    deck: Int
    operation: Int
    staged_count: Int
    tick: Int
    """Steps so far."""
    own_decks: Mask
    """Those that its steps may change."""
    others_stamp: Mask
    threads: Int
    """That work on the stow. See `sharing`."""
    spared: Int
    """NOBODY, DRIVERS or EVERYONE."""
    twins: Int
    """The last twin number given out. Each thread takes every nth."""
    random: Mask
    temperature: Real
    focus: Real
    """The share of the steps that are made where the previous plan has changed."""
    shift_odds: Real
    least_value: Real
    """Without what is for files and blocks. A stow that is only being tidied may not fall below it."""
    staged: Annotated[Array[Item], ITEMS]


class Marks:
    """The previous plan's places, by deck. A mark is `taken` while an item of the stow stands on it."""

    mark_count: Int
    kept: Int
    move_budget: Int
    move_price: Real
    places: Annotated[Array[Item], ITEMS]
    taken: Annotated[Array[Int], ITEMS]


class Tidiness:
    """An item counts once for each of its legs."""

    value: Real
    units: Int
    files: Int


class Sums:
    """Each is a sum over the stow's items, kept by `edits.account`. Tonnes and metres."""

    value: Real
    tidiness: Tidiness
    awkward: Annotated[Array[Real], 2]
    """The price of driving astern: for tugs and stevedores, and for own drivers."""
    missing: Int
    """Units ashore that must go."""
    fingerprint: Mask
    extra_blocks: Annotated[Array[Int], DECKS]
    """Over all legs and ports, those beyond the first. See `tidiness.count_blocks`."""
    ports: Annotated[Array[Int], DECKS]
    """Over all legs, the ports that the deck has cargo for, in units up to `tidiness.WHOLE_PORT` each."""
    totals: Annotated[Array[Real], CALLS, 4]
    """By leg: weight, and its moments in x, y and z."""
    withheld: Annotated[Array[Real], CALLS]
    """By leg: tonnes of `max_cargo_weight` that are left for other threads."""
    staying_roll: Annotated[Array[Real], CALLS]
    """By leg: the roll moment of the cargo that stays aboard through its first call."""
    aft_of: Annotated[Array[Real], CALLS, STATIONS, 2]
    """By leg and station: the weight aft of it, and its moment."""
    deck_weight: Annotated[Array[Real], CALLS, DECKS]
    headroom: Annotated[Array[Real], CALLS, DECKS]
    headroom_given: Annotated[Array[Int], CALLS, DECKS]
    headroom_penalty: Annotated[Array[Real], CALLS, DECKS]
    stamps: Annotated[Array[Mask], OPERATIONS, DECKS]
    """A hash of what is in the way of passages over a deck."""
    swept: Annotated[Array[Int], OPERATIONS, 2, LINKS]
    """Bodies that put a link out of use, before and after idle panels are stowed."""
    laden: Annotated[Array[Int], OPERATIONS, PANELS]
    """Items that stay on a panel."""
    users: Annotated[Array[Int], PASSAGES]
    """Items whose ways end at a link."""
    used: Annotated[Array[Mask], OPERATIONS, VEHICLES, VARIANTS]
    """The links that have users."""


class Style:
    """How one refill chooses, drawn anew for each step."""

    toward_x: Int
    """0: away from the deck's entry."""
    toward_y: Int
    snug: Int
    careful: Int
    by_quota: Int
    local: Int
    in_line: Int
    on_advice: Int
    """1: on the narrowest advised lanes that take the slot; 2: on any that does."""
    turn_round: Int
    spare_ways: Int
    """1: no unit is put where it would stay in a way that is in use."""
    failures: Int
    """Checks that may still fail."""
    lane: Int
    """The only painted or advised lane that may be used, or NONE."""
    end: Int
    """If not 0, only the deck well forward (1) or aft (-1) of its entry may be used."""
    shifts: Mask
    across: Real
    """How much more it counts to go far across the deck than far along it."""
    noise: Real
    rent: Real
    tonne: Real
    stay: Real
    pause: Real


class Spaces:
    """The largest empty boxes in the window on some legs, as of its first `seen` neighbours."""

    count: Int
    seen: Int
    legs: Mask
    boxes: Annotated[Array[Box], SPACES]


class Neighbour(Box):
    legs: Mask
    index: Int
    """Of an item on the deck, or NONE."""


class Refusal(Box):
    """A slot that had no way, or closed one. It is not offered again to cargo that would fail alike."""

    stays: Mask
    moves: Mask


class Window(Box):
    """The part of a deck that a step refills. `near` has all that reaches into it."""

    deck: Int
    near_count: Int
    list_count: Int
    bar_count: Int
    ruined_count: Int
    refusal_count: Int
    refusals: Annotated[Array[Refusal], REFUSALS]
    tail_legs: Mask
    style: Style
    holes: Annotated[Array[Neighbour], 2]
    """Their `index` is the deck."""
    draft: Item
    spare: Item
    spaces: Spaces
    """Those for the kind in hand."""
    lists: Annotated[Array[Spaces], SPACE_LISTS]
    pieces: Annotated[Array[Box], 4 * SPACES]
    trade_seen: Annotated[Array[Int], CALLS * CALLS]
    ranked: Annotated[Array[Int], KINDS]
    ranks: Annotated[Array[Real], KINDS]
    near: Annotated[Array[Neighbour], 2 * PER_DECK]
    bars: Annotated[Array[Box], BOXES]
    ruined: Annotated[Array[Item], PER_DECK]


class Passage:
    """A vehicle's way over a deck from the mouth of a link. It holds while the stamp and the open links do."""

    stamp: Mask
    open: Mask
    """A hash of those links. 0 if there has been no search, and -1 if its result is only to be tried first."""
    way: Int
    effort: Int
    easy: Int
    """1 if it leads to the quay with no awkward reversing."""


class Edit:
    what: Int
    deck: Int
    index: Int
    operation: Int
    way: Int
    turn: Real
    tidiness: Tidiness
    """As it was before."""
    passage: Passage
    item: Item


class Blocker(Box):
    """A body that has come to stay since the last check."""

    stays: Mask
    deck: Int
    planned: Int


class Log:
    """The edits of this step, for `edits.undo`. Every item has its ways, but where `unchecked` says otherwise."""

    count: Int
    blocker_count: Int
    operations: Mask
    blocked: Mask
    """Operations in which a passage may have been closed."""
    failed_operation: Int
    """In which the last check failed."""
    uncounted_decks: Mask
    """Their blocks are to be counted again."""
    changed_decks: Mask
    """Since the best stow was kept."""
    unchecked: Annotated[Array[Mask], OPERATIONS]
    """Decks."""
    laden: Annotated[Array[Mask], OPERATIONS]
    """Decks under a panel that cargo has come to stay on."""
    blockers: Annotated[Array[Blocker], LOG]
    edits: Annotated[Array[Edit], LOG]


class Ways:
    """Every way that the stow, the best stow or a passage refers to is in the pool, among some that are spent."""

    way_count: Int
    alive: Int
    """As of the last sweep."""
    crowded_deck: Int
    """If not NONE, its turns in `crowded_operation` are too close to take another between."""
    crowded_operation: Int
    open: Annotated[Array[Mask], 2]
    """By facing, the links that lead to the quay. See `passages.find_open`."""
    easy: Annotated[Array[Mask], 2]
    """Those of them from which the move need not be awkward."""
    astern: Annotated[Array[Real], 2, LINKS]
    """For each open link, how far a body goes astern from its far mouth to the quay."""
    keeps_easy: Int
    """1: a passage that was easy counts as closed if it is no longer so. The prices of its users depend on that."""
    wanted: Annotated[Array[Mask], 2]
    passages: Annotated[Array[Passage], PASSAGES]
    moved_to: Annotated[Array[Int], WAYS]
    pool: Annotated[Array[Way], WAYS]


class Runs:
    """Intervals of x that do not overlap."""

    count: Int
    low: Annotated[Array[Real], RUNS]
    high: Annotated[Array[Real], RUNS]


class Run:
    """Centres on one line, from `low` to `high`, at which the body touches nothing."""

    y: Real
    low: Real
    high: Real
    x: Real
    """Where it is entered."""
    parent: Int
    turned: Int
    """U-turns so far."""
    astern: Real
    """So far."""


class Node(Run):
    """Its run is cut to what the body can reach without going too far astern."""

    uncut_low: Real
    uncut_high: Real
    direction: Int
    reversals: Int
    depth: Int
    change: Change


class Edge(Run):
    priority: Real
    side: Int
    """Of a U-turn, as are the next two."""
    form: Int
    aim: Real


class Scene(Box):
    """One search for a way. The box is the deck's.

    The obstacles are the thin steps along the ship's slanted edges in order of y, her other parts, and then the cargo.
    """

    deck: Int
    effort: Int
    sliding: Int
    aft: Int
    direction: Int
    """In which the body is moving at the start, or 0."""
    forward: Int
    """The direction in which the way sets out if it is driven nose first. A load drives it from its end."""
    most_astern: Real
    """In the whole move. If this is ANY, no U-turn is made."""
    guide: Int
    """A neighbour's way, whose lanes are tried first, or NONE."""
    most_nodes: Int
    """For a quick search."""
    easy_effort: Int
    """For a passage that would spare its users an awkward move."""
    step_count: Int
    fixed_count: Int
    count: Int
    near_count: Int
    node_count: Int
    edge_count: Int
    spent: Int
    """Nodes, over a whole check."""
    goals: Annotated[Array[Mask], 2]
    """Links, by facing."""
    handling: Handling
    runs: Runs
    starts: Runs
    change: Change
    nodes: Annotated[Array[Node], NODES]
    edges: Annotated[Array[Edge], EDGES]
    near: Annotated[Array[Box], BOXES + PER_DECK]
    obstacles: Annotated[Array[Box], BOXES + PER_DECK]


class Entry(Box):
    """The body of an item that is aboard in the operation."""

    index: Int
    planned: Int
    way: Int
    failed: Int
    """The least effort that has not been tried in vain since the deck last changed."""
    hope: Int
    """The effort that it tries first. See `sequencing`."""
    tries: Int
    tested: Int
    """1 once it is known whether it could be spared at all."""
    shut_in: Int
    """1 if it could not leave its own lane, so that only a neighbour's leaving helps."""
    turn: Real
    due: Real
    """The first turn whose way it stands in."""
    distance: Real


class Queue:
    """One deck in one operation. An entry's way is clear of every entry with a later turn."""

    deck: Int
    operation: Int
    count: Int
    waiting_count: Int
    done_count: Int
    alone: Int
    """1 while ways are sought as if all other moves were done."""
    forced: Int
    """Units in a row that could not leave as they hoped."""
    culprit: Int
    """After a check has failed: a new item on the deck that got no way, or NONE."""
    clock: Real
    """The last turn given."""
    waiting: Annotated[Array[Int], PER_DECK]
    done: Annotated[Array[Int], PER_DECK]
    entries: Annotated[Array[Entry], PER_DECK]


class Blocks:
    """Scratch for counting a deck's blocks: its items by strips across it, the pairs that touch, and their roots."""

    heads: Annotated[Array[Int], STRIPS]
    next: Annotated[Array[Int], PER_DECK]
    root: Annotated[Array[Int], PER_DECK]
    size: Annotated[Array[Int], PER_DECK]
    units: Annotated[Array[Int], CALLS, CALLS]
    """By leg and discharge call."""
    pairs: Annotated[Array[Int], PAIRS, 3]
    """Two items, and the legs that they share."""


class Found:
    indices: Annotated[Array[Int], PER_DECK + 1]


class Strips:
    """See `nearby`."""

    x_shift: Annotated[Array[Int], DECKS]
    y_shift: Annotated[Array[Int], DECKS]
    """A strip is 2 to this power wide."""
    words: Annotated[Array[Int], DECKS]
    bits: Annotated[Array[Mask], DECKS, PER_DECK // 64, X_STRIPS + Y_STRIPS]
    found: Found
    doomed: Found
    """For a caller that removes what it finds, since that searches again."""


class Tally:
    """By trait: the steps that were tried, those whose ways were checked, those that stood, and what they earned."""

    traits: Mask
    """Of this step."""
    tried: Annotated[Array[Mask], TRAITS]
    checked: Annotated[Array[Mask], TRAITS]
    kept: Annotated[Array[Mask], TRAITS]
    gain: Annotated[Array[Real], TRAITS]
    """Losses count against it."""


class World:
    ship: Ship
    cargo: Cargo
    rules: Rules
    tuning: Tuning
    task: Task
    marks: Marks
    sums: Sums
    window: Window
    log: Log
    ways: Ways
    scene: Scene
    queue: Queue
    blocks: Blocks
    strips: Strips
    tally: Tally
    score: Score
    best_score: Score
    now: Stow
    best: Stow
