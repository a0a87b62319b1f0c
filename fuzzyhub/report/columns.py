"""Each column of the tables, declared once: its heading, its kind of figure, its unit and its help."""

from fuzzyhub.core.model.problem import Problem
from fuzzyhub.core.whatif.variations import Parameter
from fuzzyhub.figures.labels import PARAMETER_TITLES, has_only_transport, load_titles
from fuzzyhub.report.table import Column


def cost(heading: str, help: str = "") -> Column:
    return Column(heading, "number", "cost", help)


def volume(heading: str, help: str = "") -> Column:
    return Column(heading, "number", "volume", help)


# What a row stands for

SCENARIO = Column("Scenario")
METHOD = Column("Method", help="Crisp plans for the likely flows. The others plan for a range of them.")
PLAN = Column("Plan")
ALTERNATIVE = Column("Alternative")
HUB = Column("Hub")
HUB_LOST = Column("Hub lost")
SITE = Column("Site")
ID = Column("Id", help="The site's id in your data.")
PLANT = Column("Plant")
PRODUCT = Column("Product")
MAKES = Column("Makes", help="Its share of all that is made of each product.")
NETWORK = Column("Network", help="The hubs of this scenario, kept in every future.")
PART = Column("Part of the bill")
FIGURE = Column("Figure")
UNIT = Column("Unit")
DRAW = Column("Draw", help="Its rank among the draws, from the cheapest to the dearest.")
NOTICE = Column("Notice")

# A plan as a whole

TRANSPORT_COST = cost("Transport cost", "What the legs cost at the expected flows.")
HANDLING_COST = cost("Handling cost", "Paid for each unit, at each hub that it passes.")
FIXED_COST = cost("Fixed cost", "What it costs to keep a hub open, whatever it handles.")
TOTAL_COST = cost("Total cost", "The whole bill, at the expected flows.")
PRODUCTION_COST = cost("Production cost", "The plants' fixed costs, and what a unit costs above the cheapest plant's.")
STOCK_COST = cost("Stock cost", "It grows with the square root of each hub's load.")
COST_PARTS = (TRANSPORT_COST, HANDLING_COST, FIXED_COST, PRODUCTION_COST, STOCK_COST)
ALL_LOW = cost("All flows low", "The bill if every flow is at its lowest.")
ALL_HIGH = cost("All flows high", "The bill if every flow is at its highest.")
THE_PLAN = cost("The plan")
SHARE_OF_BILL = Column("Share of bill", "share")
WORST_COLLECTION = cost("Worst collection cost", "The most that any one site pays to reach its first hub.")
OBJECTIVE = Column("Objective", "number", help="What the solver minimises, at the flows that the plan provides for.")
BOUND = Column("Lower bound", "number", help="No network can have a lower objective.")
GAP = Column("Gap", "gap", help="The most by which a better network could lower the objective.")
STATUS = Column("Status", help="Optimal means proven so by a lower bound.")
OVERFLOW_COST = cost("Overflow cost", "The mean cost of the units above a hub's full capacity.")
WITH_OVERFLOW = cost("Bill with overflow")
ONE_OFF_COST = Column("One-off costs", "number", help="Paid once, for the hubs that open, close or grow.")
NET_PRESENT_VALUE = Column("Net present value", "number", help="The saving over the horizon, less the one-off costs.")
OVERLOAD_RISK = Column(
    "Overload risk", "share", help="The share of past periods, or of draws, with a hub or a plant over capacity."
)
UNPLANNED_SHARE = Column("Unplanned share", "share", help="The expected volume that the level does not plan for.")
SECONDS = Column("Seconds", "number", help="How long the solve took.")
HUBS = Column("Hubs", "names", help="The sites that are hubs.")

# The levels

BEST = Column("Best", help="The level with the highest score.")
LEVEL = Column("Level (α)", "number", help="How much flow is planned for: 0.5 is the expected flow.")
WINNING_LEVEL = Column("Winning level (α)", "number", help="The level with the highest score under the goal.")
GOAL_MET = Column("Goal met (K)", "degree", help="How well the fuzzy cost meets the goal, from 0 to 1.")
DECISION = Column("Decision (μ_D)", "degree", help="K combined with α. The highest wins.")
K_LOW = Column("K low", "degree", help="How well the goal is met, at the least.")
K_HIGH = Column("K high", "degree", help="How well the goal is met, at the most.")
DECISION_LOW = Column("μ_D low", "degree", help="K low combined with α.")
DECISION_HIGH = Column("μ_D high", "degree", help="K high combined with α.")
SCORE = Column("Score", "degree", help="The two ends of μ_D, weighed by the optimism. The highest wins.")
_CORNERS = {
    3: ("low", "likely", "high"),
    4: ("low", "top low", "top high", "high"),
    5: ("low", "inner low", "likely", "inner high", "high"),
}

# One plan against another

CHANGE = Column("Change", "difference", "cost", "The plan's cost less today's.")
ADDED_TO_BILL = Column("Added to bill", "difference", "cost", "Its bill less the plan's.")
ADDED_RUNNING_COST = Column("Added running cost", "difference", "cost", "Transport and handling, less the plan's.")
FIXED_COST_CHANGE = Column("Change in fixed cost", "difference", "cost", "Saved only if the hub closes for good.")
BILL_CHANGE = Column("Change in bill", "change")
OBJECTIVE_CHANGE = Column("Change in objective", "change")
RUNNING_COST_CHANGE = Column("Change in running cost", "change", help="In transport and handling.")
CHANGE_IF_REPLACED = Column("Change if replaced", "change", help="In the bill, if the hubs are chosen anew without it.")
NETWORK_CHANGE = Column("Change by network", "change", help="What its network changes at the first one's assumptions.")
ASSUMPTIONS_CHANGE = Column("Change by assumptions", "change", help="What its other flows or rates change.")
OTHERS_COPE = Column("The others cope", help="Whether the other hubs can keep to the capacities and limits.")
FULLEST_HUB = Column("Fullest hub", "share", help="The largest planned load, as a share of that hub's capacity.")
WORST_REGRET = Column("At worst", "worded", "cost", "The largest regret in the row.")

# Hubs and plants

SITES_COLLECTED = Column("Sites collected", "number", help="The sites that send mainly through this hub.")
SITES_SERVED = Column("Sites served", "number", help="The sites to which mainly this hub delivers.")
CUSTOMERS_SERVED = Column("Customers served", "number", help="The customers to which mainly this hub delivers.")
LARGEST_SITES = Column("Largest sites", "names", help="The sites to which it delivers most.")
SUPPLIED_BY = Column("Supplied by", help="The plants that feed it, the main one first.")
FEEDS = Column("Feeds", help="The hubs that it supplies.")
AGAINST_TODAY = Column("Against today")
VOLUME_COLLECTED = volume("Volume collected", "What enters the network at this hub.")
VOLUME_DELIVERED = volume("Volume delivered", "What leaves the network at this hub.")
VOLUME_SUPPLIED = volume("Volume supplied")
THROUGHPUT = volume("Throughput", "All that passes the hub. A unit that passes two counts at each.")
SHARE_OF_VOLUME = Column("Share of volume", "share")
CAPACITY = volume("Capacity")
SIZE_BUILT = volume("Size built", "What the size that it is built in, or extended by, holds.")
EXPECTED_USE = Column("Expected use", "share", help="At the expected flows, as a share of the capacity.")
WORST_USE = Column("Worst use", "share", help="The worst load, as a share of the capacity.")
SHARE_OF_SOLVES = Column("Share of solves", "share", help="How often it is a hub when the hubs are chosen again.")
VERDICT = Column("Verdict")
VOLUME = volume("Volume")
OVERLOADED = Column("Overloaded", help="The hubs that are over their capacity.")

# Sites and routes

ORIGIN = Column("Origin")
FIRST_HUB = Column("First hub")
SECOND_HUB = Column("Second hub")
DESTINATION = Column("Destination")
SERVED_FROM = Column("Served from", help="The hub that delivers most of what the site receives.")
REASSIGNED_FROM = Column("Reassigned from", help="Today's hub, if the plan gives the site another.")
DISTANCE = Column("Distance", "number", help="From the hub that serves the site.")
DISTANCE_KM = Column("Distance (km)", "number", help=DISTANCE.help)
CROSSINGS = Column("Crossings", "number", help="The ferries and rail shuttles on the way.")
VOLUME_SENT = volume("Volume sent")
VOLUME_RECEIVED = volume("Volume received")
EXPECTED_FLOW = volume("Expected flow")
PLANNED_FLOW = volume("Planned flow", "The flow that the plan's level provides for.")
SHARE_OF_LANE = Column("Share of lane", "share", help="The part of the lane's flow that takes this route.")
UNIT_COST = Column("Unit cost", "price", help="The transport of one unit along the whole route.")
UNIT_COST_TO_HUB = Column("Unit cost to hub", "price", help="Before the cost factor for collection.")
COST_PER_UNIT = Column("Cost per unit", "price", help="The cost to serve, for each unit received.")
COLLECTION_COST = cost("Collection cost", "What the site pays to reach its first hub.")
COST_TO_SERVE = cost("Cost to serve", "What it costs to bring the site all that it receives.")
COST_TO_SERVE_TODAY = cost("Cost to serve today")
RANK_WEIGHT = Column("Rank weight (λ)", "number", help="How much the site's collection cost counts in the objective.")

# Lines

LINE_START = Column("From")
LINE_END = Column("To")
RELAYED_AT = Column("Relayed at", help="The hub at which the flow between two others changes trucks.")
DEPARTURES = Column("Departures", "number", help="The trucks that leave in one period.")
FLEET = Column("Trucks")
FILL = Column("Fill", "share", help="The volume, as a share of what the trucks could hold.")
LINE_COST = cost("Cost")

# What was paid

SHIPMENTS = Column("Shipments", "number", help="The rows with a positive charge, in all periods.")
PAID = cost("Paid")
MODELLED = cost("Modelled", "What the model charges for the same shipments.")
MISMATCH = Column("Off by", "change", help="The modelled cost against what was paid.")
FILE_ROW = Column("Row", help="In your file.")
QUANTITY = Column("Quantity", "number")
LENGTH = Column("Distance", "number")
CHARGE = Column("Paid", "price")
MODELLED_CHARGE = Column("Modelled", "price")
HUB_TODAY = Column("From today")
HUB_REASSIGNED = Column("From then on")
LOAD_TODAY = volume("Load today")
LOAD_REASSIGNED = volume("Load after re-assigning")


def distance_band(is_in_km: bool) -> Column:
    return Column("Distance (km)" if is_in_km else "Distance")


def size_band(flow_unit: str) -> Column:
    return Column(f"Size ({flow_unit})" if flow_unit else "Size")


def bill(problem: Problem) -> Column:
    return TRANSPORT_COST if has_only_transport(problem) else TOTAL_COST


def fuzzy_cost(corners: int) -> list[Column]:
    return [Column(f"Cost {name}", "number", help="A corner of the fuzzy objective.") for name in _CORNERS[corners]]


def loads(problem: Problem) -> tuple[Column, Column, Column]:
    """A hub's load at the expected flows, at the planned flows, and at the worst."""
    expected, planned, worst = load_titles(problem)
    return volume(expected), volume(planned, "The load at the flows that the plan provides for."), volume(worst)


def swept(parameter: Parameter) -> Column:
    return Column(PARAMETER_TITLES[parameter], "share" if parameter in ("spread", "reserve") else "number")
