"""What a valid result's rows say about where the time went. Times are in the scenario's unit."""

from sim.analysis.critical_path import Link, critical_path
from sim.analysis.traffic import lane_traffic, node_waiting
from sim.analysis.use import JobEnd, MachineUse, VehicleUse, job_ends, machine_use, vehicle_use
from sim.analysis.vehicles import WAITS, Stretch, stretches, waits

__all__ = [
    "WAITS",
    "JobEnd",
    "Link",
    "MachineUse",
    "Stretch",
    "VehicleUse",
    "critical_path",
    "job_ends",
    "lane_traffic",
    "machine_use",
    "node_waiting",
    "stretches",
    "vehicle_use",
    "waits",
]
