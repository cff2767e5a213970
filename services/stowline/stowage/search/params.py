"""Every tuned number of the search, with its reason. Temperatures and prices are in typical fares."""

from __future__ import annotations

from dataclasses import dataclass, replace


@dataclass(frozen=True, slots=True)
class Stage:
    until: float
    """Share of the budget."""
    field: int
    """How many candidates go into it."""
    hot: float
    cold: float


@dataclass(frozen=True, slots=True)
class Parameters:
    # What a crew prefers.
    file_price: float = 0.12
    """Of a unit's own fare: what it costs to begin a file. More gives longer files and less revenue."""
    mixing_price: float = 0.3
    """Of the file price, for each pair of neighbours with different ports. A unit has up to eight."""
    booking_bonus: float = 0.1
    """Of the file price: what a file loses where the booking changes. It only breaks ties."""
    parking_error: float = 0.15
    """Metres off its mark that a unit may be parked. Ways, moments and dangerous goods keep this in hand."""
    slack_share: float = 0.6
    """Of a unit's side clearance, the most that is kept as slack. It needs the rest to steer in."""
    late_units: int = 10
    """So many units may be parked off their marks before a re-plan can make good their moments."""
    turn_to_save: float = 10.0
    """Metres astern that a U-turn must save."""

    # The odds of what a step does. The result hardly depends on them.
    insist: float = 0.4
    """It is made for a unit that must go, while one is ashore."""
    two_holes: float = 0.2
    """It trades cargo between two places."""
    put_back: float = 0.25
    """It changes only a few units in its hole."""
    push_along: float = 0.65
    """It gathers the slack of the lanes that it touches."""
    push_across: float = 0.05
    """It gathers the slack beside its hole, which breaks files."""
    relocate: float = 0.1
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
    local: float = 0.6
    """It brings in no trade that is new to the place and stays through a call."""
    snug: float = 0.35
    """It fills the tightest space first."""
    in_line: float = 0.85
    """It lines units up with their neighbours."""
    on_advice: float = 0.8
    """It keeps to the advised lanes."""
    turn_round: float = 0.1
    """Its units first try facing away from their neighbours."""
    noise: float = 0.35
    """On the rank of kinds, against about 1 for a kind that the master problem wants."""

    # How hard ways are sought. Most steps that gain would block one, so failing fast matters most.
    retries: int = 4
    """Checks of one step, between which a unit that has no way is turned round or left out."""
    deferrals: int = 3
    """Units that one check may move later in the order of work."""
    patience: int = 30
    """Runs of floor that one check may explore on a deck, besides a few for each new unit."""
    quick_nodes: int = 10
    thorough_nodes: int = 120
    """Runs for one way, in a step and in the lists. The lists must find whatever a step has found."""
    build_failures: int = 40
    """Places with no way, after which a first stow gives up a kind on a deck."""

    # Limits may be broken on the way, at a penalty that rises for as long as they stay so.
    least_penalty: float = 0.3
    """Of a typical tonne's fare."""
    penalty_rise: float = 1.25
    penalty_fall: float = 0.97
    steps_between_penalties: int = 40
    balance_steps: int = 2000
    """The most that are spent on bringing a stow within its limits."""

    # The master problem.
    fill: float = 0.9
    """The share of a floor that slots usually cover."""
    other_fills: tuple[float, float] = (0.75, 1.0)
    """Trials after the first draw theirs from this range, for other panels and mixes."""
    aisle_width: float = 3.0
    """Metres that continuing cargo leaves free toward each ramp."""
    crowding: tuple[tuple[float, float], ...] = ((0.6, 0.0), (0.2, 0.01), (0.2, 0.03))
    """Shares of a deck and their prices for 10 m2: light cargo spreads out, and so packs easily."""
    panel_price: float = 0.01
    """Of lowering one for a leg, so that none is lowered for nothing."""
    lengthwise: float = 0.6
    """The share of the trials that lower panels along one side first, which leaves tall cargo the other."""
    lane_widths: int = 4
    lane_waste: float = 0.004
    """A deck's lanes have at most so many widths, and fewer where merging two wastes less than this share of floor."""
    lane_draws: int = 40
    lane_plans: int = 5
    """So many sequences of lanes are drawn for a deck, and SCIP chooses among the best so many."""
    lane_fill: float = 1.0
    """Of a lane's measured metres, which allow for its ends already."""
    advise_lanes: float = 0.75
    """The share of the trials that start from SCIP's lanes."""

    # The budget.
    steps_per_unit: int = 2500
    least_steps: int = 40_000
    """A small voyage gains nothing from more, and so ends before its time limit."""
    vetting_seconds_per_unit: float = 5e-4
    """A guess, until the first plan has been vetted."""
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
    trial_steps_per_unit: int = 3
    most_styles: int = 4
    styled_units: int = 10_000
    """A deck that is filled badly at first stays shut off, so each gets several styles: fewer on a large ship."""
    stages: tuple[Stage, ...] = (Stage(0.5, 4, 0.15, 0.04), Stage(0.74, 2, 0.1, 0.03), Stage(1.0, 1, 0.04, 0.003))
    tidying_steps_per_unit: int = 40
    """For files and blocks, once all the cargo is aboard."""

    # Repairs.
    repair_share: float = 0.015
    """The smallest repair disturbs at most this share of the units, unless contracted cargo or a limit needs more."""
    repair_price: float = 0.3
    """The least that it charges for a move."""
    loading_price: float = 1.0
    """The least that any re-plan charges once loading has begun: the crew is working to the marks."""
    repair_focus: float = 0.7
    repair_steps: int = 600
    repair_until: float = 0.7
    insert_tries: int = 12
    insert_steps: int = 150
    cheap_insertion: float = 4.0
    """A contracted unit takes the first place that costs less. A dearer one is taken only after looking further."""

    def for_sliding(self) -> Parameters:
        """The paper's assumption: no lanes, and no slack."""
        return replace(
            self,
            file_price=0.0,
            parking_error=0.0,
            push_across=self.push_along,
            blob_holes=0.55,
            lane_holes=0.25,
            long_holes=0.0,
            on_advice=0.0,
            most_styles=12,
        )
