"""Every tuned number of the search, with its reason. Temperatures and prices are in typical fares."""

from __future__ import annotations

from dataclasses import dataclass, replace


@dataclass(frozen=True, slots=True)
class Stage:
    until: float
    """Share of the budget."""
    hot: float
    cold: float
    shifts: bool = False
    """From this stage on, continuing cargo may be shifted if the rules allow."""
    spares_drivers: bool = False
    """From this stage on, awkward moves have their price. Finding ways that spare drivers makes a step far slower."""


@dataclass(frozen=True, slots=True)
class Parameters:
    # What a crew prefers.
    file_price: float = 0.12
    """Of a unit's own fare: what it costs to begin a file. More gives longer files and less revenue."""
    mixing_price: float = 0.3
    """Of the file price, for each pair of neighbours with different ports. A unit has up to eight."""
    block_price: float = 0.5
    """For each block of a port's cargo on a deck beyond the first, if it lasts the whole voyage."""
    least_file: float = 3.9
    most_blocks: float = 2.35
    """The standard of order: units in the average file, and blocks for each port on a deck."""
    spare_files: float = 3.0
    spare_blocks: float = 1.0
    """On each leg, beyond that standard. A handful of units cannot meet it."""
    short_file_price: float = 0.8
    scatter_price: float = 0.01
    """For each file and each block beyond the standard. The second is for each unit that an average deck holds."""
    mend_blocks: float = 0.1
    """The share of the steps that take out a small block, while there are too many."""
    hope_for_blocks: float = 0.2
    """The share of the steps that are counted through though they lose, since they may have joined two blocks."""
    easy_roll: float = 0.6
    """The share of the limit on roll within which a crew can nearly always work a call and keep her upright."""
    roll_price: float = 0.4
    """For cargo that is at the limit instead, on a leg or while it stays through a call."""
    booking_bonus: float = 0.1
    """Of the file price: what a file loses where the booking changes. It only breaks ties."""
    parking_error: float = 0.15
    """Metres off its mark that a unit may be parked. Ways, moments and dangerous goods keep this in hand."""
    slack_share: float = 0.6
    """Of a unit's side clearance, the most that is kept as slack. It needs the rest to steer in."""
    late_units: int = 10
    """So many units may be parked off their marks before a re-plan can make good their moments."""
    turn_to_save: float = 10.0
    """Metres astern that a U-turn must save, if the move is awkward even so."""
    opposed_price: float = 0.8
    """Of the file price, for two neighbours in a file that point opposite ways. The crew must work them as two."""
    backing_price: float = 0.3
    """Of an awkward move's price, for any reversing in a move that needs no U-turn."""
    crew_awkward_price: float = 0.3
    """Of its fare, for an awkward move by a tug or a stevedore. It counts only once all the cargo is aboard."""
    wrong_way_price: float = 0.5
    """Of the file price, for a trailer that its tug cannot pull out, or a unit that could have driven through."""

    # The odds of what a step does. The result hardly depends on them.
    insist: float = 0.4
    """It is made for a unit that must go, while one is ashore."""
    two_holes: float = 0.1
    """It trades cargo between two places."""
    put_back: float = 0.35
    """It changes only a few units in its hole."""
    push_along: float = 0.65
    """It gathers the slack of the lanes that it touches."""
    push_across: float = 0.05
    """It gathers the slack beside its hole, which breaks files."""
    relocate: float = 0.2
    move_walkway: float = 0.03
    focus: float = 0.2
    """It is made where a previous plan has changed."""
    blob_holes: float = 0.4
    lane_holes: float = 0.45
    """Shapes of its hole. The rest are cuts across the deck."""
    long_holes: float = 0.15
    """Of the lane holes, those four times as long, in which a file can change its width."""
    hole_size: float = 1.2
    """The most that a blob reaches to each side, in slots."""
    careful: float = 0.1
    """It checks the ways after each unit, which is slow but finds what fits beside an aisle."""
    spare_ways: float = 0.75
    """It puts no continuing cargo in a way that is in use. The other steps may move the aisles."""
    local: float = 0.6
    """It brings in no trade that is new to the place and stays through a call."""
    snug: float = 0.35
    """It fills the tightest space first."""
    in_line: float = 0.85
    """It lines units up with their neighbours."""
    on_advice: float = 0.8
    """It keeps to the advised lanes."""
    turn_round: float = 0.03
    """Its units first try facing away from their neighbours."""
    noise: float = 0.35
    """On the rank of kinds, against about 1 for a kind that the master problem wants."""

    # How hard ways are sought. Most steps that gain would block one, so failing fast matters most.
    retries: int = 4
    """Checks of one step, between which a unit that has no way is turned round or left out."""
    deferrals: int = 3
    """Units that one check may move later in the order of work."""
    patience: int = 3
    """Searches that may fail in one check of a deck."""
    quick_nodes: int = 8
    build_nodes: int = 30
    thorough_nodes: int = 120
    """Runs for one way: in a step, a first stow and the lists. The lists must find whatever a step has found."""
    easy_nodes: int = 20
    listing_nodes: int = 48
    """And for a way that is not awkward: in the search, and for the crew's lists, which are made only once."""
    confirm_rounds: int = 3
    """Times that a stow's ways are sought anew before it is vetted, for as long as that leaves a unit ashore."""
    build_failures: int = 14
    step_failures: int = 3
    """Places with no way, after which a first stow gives up a kind on a deck, and a careful step its hole."""

    by_ends: float = 0.9
    trials_by_ends: float = 0.9
    """The share of the styles that give each port's cargo its own end of the deck, in the share of the trials that
    try it. It loads most at first, but not always after annealing, so the race decides."""
    turning_space: float = 2.5
    """Lengths of a unit, to each side of the entry, that such a stow fills last."""
    own_lanes: float = 0.7
    """The share that keep wide lanes for wide cargo for as long as they can."""

    # Limits may be broken on the way, at a penalty that rises for as long as they stay so.
    least_penalty: float = 0.3
    """Of a typical tonne's fare."""
    penalty_rise: float = 1.25
    penalty_fall: float = 0.97
    mend_limits: float = 0.5
    """The share of the steps that are made where cargo does most to break a limit, while one is broken."""
    steps_between_penalties: int = 40
    balance_steps: int = 2000
    """The most that are spent on bringing a stow within its limits."""

    # The master problem.
    fill: float = 0.9
    """The share of a floor that slots usually cover."""
    other_fills: tuple[float, float] = (0.85, 0.97)
    """Trials after the first draw theirs from this range, for other panels and mixes."""
    aisle_width: float = 3.0
    """Metres that continuing cargo leaves free toward each ramp."""
    crowding: tuple[tuple[float, float], ...] = ((0.6, 0.0), (0.2, 0.01), (0.2, 0.03))
    """Shares of a deck and their prices for 10 m2: light cargo spreads out, and so packs easily."""
    sorting_price: float = 0.06
    """Of a unit's fare and for each other trade, for putting the first port's cargo on the farthest deck. So a deck
    gets few ports, and few trades that cross."""
    other_sortings: tuple[float, float] = (0.7, 2.0)
    """Trials after the first scale that price by a draw from this range."""
    crossing_price: float = 0.5
    """Of a unit's fare, on a deck whose larger trades it would cross. The crew would have to keep an aisle for it."""
    turned_away: float = 0.5
    """How much of a trade that one deck has turned away counts toward its size on the next."""
    panel_price: float = 0.01
    """Of lowering one for a leg, so that none is lowered for nothing."""
    lengthwise: float = 0.6
    """The share of the trials that lower panels along one side first, which leaves tall cargo the other."""
    lane_widths: int = 4
    lane_waste: float = 0.004
    """A deck's lanes have at most so many widths, and fewer where merging two wastes less than this share of floor."""
    lane_draws: int = 40
    lane_plans: int = 4
    """So many sequences of lanes are drawn for a deck, and SCIP chooses among the best so many and their mirrors."""
    heel_price: float = 1.0
    """Of a typical tonne's fare, for lanes that would put a tonne too much at the ship's side."""
    lane_fill: float = 1.0
    """Of a lane's measured metres, which allow for its ends already."""
    advise_lanes: float = 0.25
    """The share of the later trials that start from SCIP's lanes, as the first plan does. They give longer files, and
    the other starts leave annealing more to gain."""

    # The budget.
    steps_per_unit: int = 2500
    least_steps: int = 40_000
    """A small voyage gains nothing from more, and so ends before its time limit."""
    vetting_seconds_per_unit: float = 5e-4
    """A guess, until the first plan has been vetted."""
    plain_legs: int = 8
    """On a voyage of more legs, that guess grows with their number."""
    vetting_reserve: float = 2.3
    """Times the last vetting's seconds. A tight stow has harder ways than the first one."""
    frozen: float = 1e-3
    """A temperature that takes no loss."""
    warm: tuple[float, float] = (0.08, 0.02)
    """The ends of a short cooling."""
    opening_steps: int = 400
    opening_rounds: int = 12
    opening_until: float = 0.5
    """How long the first plan may wait for a contracted unit: in rounds, and as a share of the budget."""
    race_until: float = 0.3
    """The share of the budget for trying starts. On several legs a good start earns more than longer annealing."""
    explore_share: float = 0.4
    """Of that, the share in which each start has its own panel levels. The later ones take the best levels so far."""
    vary_levels: float = 0.3
    """The share of the later starts that change those levels a little."""
    keep_guide: float = 0.4
    """The share that take the best start's mix and lanes too, and only fill the decks in another order."""
    trial_order: float = 0.3
    """How much of a trial's files and blocks counts in the first cut. Annealing mends most of them."""
    trial_steps_per_unit: int = 3
    most_styles: int = 4
    styled_units: int = 10_000
    """A deck that is filled badly at first stays shut off, so each gets several styles: fewer on a large ship."""
    stages: tuple[Stage, ...] = (
        Stage(0.45, 0.1, 0.06),
        Stage(0.55, 0.06, 0.04, shifts=True),
        Stage(1.0, 0.04, 0.005, spares_drivers=True),
    )
    settled_share: float = 0.9
    """Of a stow's units on their marks. From here on it is refined, and no longer rebuilt."""
    round_steps_per_unit: float = 1.0
    round_seconds_per_unit: float = 1e-4
    """How long threads work apart. Joining their decks takes about a twentieth of that."""
    tidying_steps_per_unit: int = 40
    """For files and blocks, once all the cargo is aboard."""

    # Bringing her within `target_heel`.
    righting_price: float = 5.0
    """Of a typical tonne's fare, for a tonne too much at the ship's side. It must outweigh a broken file."""
    righting_heat: tuple[float, float] = (0.02, 0.002)
    righting_share: float = 0.04
    """Of the time limit, kept for it after the search."""
    righting_reserve: float = 0.7
    """What it may use of `vetting_reserve`, which is seldom all needed."""
    righting_rounds: int = 12
    righting_patience: int = 3
    """Rounds in a row that may gain nothing. Cargo that is pinned or aboard may leave no upright stow."""

    # Repairs.
    repair_share: float = 0.015
    """The smallest repair disturbs at most this share of the units, unless contracted cargo or a limit needs more."""
    repair_price: float = 0.3
    """The least that it charges for a move."""
    loading_price: float = 1.0
    """The least that any re-plan charges once loading has begun: the crew is working to the marks."""
    approved_price: float = 5.0
    """Of the dearest fare: what a move costs when an approved leg must change. A contract outweighs 160 such moves."""
    approved_share: float = 0.7
    """Of the time, for the search round an approved leg's marks. The rest is kept in case they must give way."""
    repair_focus: float = 0.7
    repair_steps: int = 600
    repair_until: float = 0.7
    insert_tries: int = 6
    insert_steps: int = 150
    cheap_insertion: float = 4.0
    """A contracted unit takes the first place that costs less. A dearer one is taken only after looking further."""

    def for_repairs(self) -> Parameters:
        """Making room for one unit takes the slower steps, which seldom pay when a whole stow is being improved."""
        return replace(self, two_holes=0.2, spare_ways=0.6, turn_round=0.1)

    def for_sliding(self) -> Parameters:
        """The paper's assumption: no lanes, and no slack."""
        return replace(
            self,
            file_price=0.0,
            block_price=0.0,
            short_file_price=0.0,
            scatter_price=0.0,
            build_failures=40,
            advise_lanes=0.0,
            sorting_price=0.0,
            crossing_price=0.0,
            parking_error=0.0,
            push_across=self.push_along,
            two_holes=0.2,
            blob_holes=0.55,
            lane_holes=0.25,
            long_holes=0.0,
            on_advice=0.0,
            most_styles=12,
        )


@dataclass(frozen=True, slots=True)
class Directing:
    """For the order of work, and for giving units to marks. A roll is a share of its limit."""

    list_roll: float = 0.9
    """A list that rolls her further is put in another order. The rest is left for units heavier than declared."""
    directed_roll: float = 0.5
    """The same at a directed call, where tugs need room to take jobs out of their turn."""
    bands: tuple[float, ...] = (0.9, 0.4, 0.0)
    """Shares of that roll, tried in turn. A narrower band has the crew change lanes more often."""
    relevel_roll: float = 0.7
    """As units change marks, a directed call's order stands until its roll passes this, to keep its list steady."""
    offer_roll: float = 0.98
    """No job is offered that would lead past this. Crews park a little off their marks."""
    offered: int = 8
    """Loads, and as many discharges. More than there are tugs asking at one moment."""
    opened_shares: tuple[float, ...] = (0.15, 0.6)
    """Of a deck's marks. Each is tried as the share that the discharge opens before it turns to the next deck."""
    steps_played: int = 10_000
    """In all, to choose among such orders. A freight ship's turnaround has about 440."""

    # What SCIP looks at in one solve. The other marks keep their units until a later report.
    next_marks: int = 12
    """Those that the tugs will fill first."""
    partners: int = 2
    """For each unit that has not come, marks near the end of the work that it could wait on."""
    balancing_marks: int = 7
    """On each side of the ship, where an exchange does most against her roll."""
    spare: int = 12
    """The most empty marks, and the most units without one."""
    rounds: int = 3
    """Solves for one report, while more marks or units are spare than one solve takes."""
    seconds: float = 0.3
    nodes: int = 20
    """For one solve. A tug is waiting for its job."""

    # What SCIP gains, in this order: contracts, fares, work for the tugs, an upright ship, and no needless change.
    contract: float = 1e4
    fare: float = 200.0
    """For a typical fare, of an optional unit that is in the yard."""
    turn: float = 0.005
    turns: int = 4
    """Of a typical fare, for each place in the standby queue, up to so many on each side of the last that sails."""
    keeps_a_mark: float = 1.0
    """All that an optional unit is worth while it is on the road."""
    ready_mark: float = 20.0
    next_mark: float = 5.0
    early_mark: float = 2.0
    """For a unit in the yard: on a mark whose way is open, on one of the next, and at most on any other."""
    awkward_mark: float = 10.0
    """Lost by an own driver on an awkward mark of a tug or a stevedore. Less than stopping the work would lose."""
    rolls: tuple[tuple[float, float], ...] = ((0.05, 10.0), (0.35, 40.0))
    """Rolls on a leg, and the price of the whole limit beyond each."""
    trim: tuple[float, float] = (0.8, 10.0)
    """Likewise. Room in the trim lets later exchanges mend the roll."""
    heel: float = 0.05
    """For a tonne too much at the ship's side, beyond `target_heel`, at each end of a leg."""
    same_mark: float = 0.3

    # Ways that are found again round units that are parked off their marks. Beyond these, the search is quicker.
    reroutes: int = 12
    """For one report."""
    reroute_rounds: int = 2
    refound: int = 300
    """Since the search last ran. Each is stored with every plan."""
    slow_search: int = 3000
    """Moves in all the lists. From here on a repair takes over a second, so a mark that is crowded is given up."""
    crowded: int = 8
    """The most marks that one report may cost in that way."""


DIRECTING = Directing()
