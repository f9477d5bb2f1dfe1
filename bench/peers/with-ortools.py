"""with-ortools.py INSTANCE SECONDS: prints the routes that OR-Tools' guided local search finds, as JSON."""
import json
import sys

from ortools.constraint_solver import pywrapcp, routing_enums_pb2

with open(sys.argv[1]) as file:
    instance = json.load(file)
demand, capacity = [0, *instance["demand"][1:]], instance["capacity"]
distance = [[0 if a == b else round(road) for b, road in enumerate(row)] for a, row in enumerate(instance["distance"])]
# Enough vans for any sensible result. One for each station would only slow the search.
vans = min(len(demand) - 1, 2 * (abs(sum(demand)) // capacity) + 6)

manager = pywrapcp.RoutingIndexManager(len(demand), vans, 0)
model = pywrapcp.RoutingModel(manager)
# Tables, and not Python callbacks, so that the search runs at the speed of C++.
model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(distance))
model.AddDimension(model.RegisterUnaryTransitVector(demand), 0, capacity, False, "load")
search = pywrapcp.DefaultRoutingSearchParameters()
search.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PATH_CHEAPEST_ARC
search.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
search.time_limit.FromMilliseconds(round(1000 * float(sys.argv[2])))
solution = model.SolveWithParameters(search) or sys.exit("OR-Tools found no routes in that time.")


def stops_of(van):
    index = solution.Value(model.NextVar(model.Start(van)))
    while not model.IsEnd(index):
        yield manager.IndexToNode(index)
        index = solution.Value(model.NextVar(index))


print(json.dumps([route for van in range(vans) if (route := list(stops_of(van)))]))
