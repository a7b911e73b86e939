"""What a valid result's rows say about where the time went. Times are in the scenario's unit."""

from sim.analysis.batteries import BatteryLog, battery_logs
from sim.analysis.critical_path import Link, critical_path
from sim.analysis.flow import LeadTime, Level, Queue, buffers, lead_times, queues, work_in_progress
from sim.analysis.parts import trip_stations
from sim.analysis.use import (
    JobEnd,
    MachineUse,
    VehicleUse,
    job_ends,
    machine_stops,
    machine_use,
    machine_use_in_hours,
    vehicle_failures,
    vehicle_use,
    vehicle_use_in_hours,
)
from sim.analysis.vehicles import HOLD_UPS, WAITS, Stretch, lane_traffic, node_waiting, stretches

__all__ = [
    "HOLD_UPS",
    "WAITS",
    "BatteryLog",
    "JobEnd",
    "LeadTime",
    "Level",
    "Link",
    "MachineUse",
    "Queue",
    "Stretch",
    "VehicleUse",
    "battery_logs",
    "buffers",
    "critical_path",
    "job_ends",
    "lane_traffic",
    "lead_times",
    "machine_stops",
    "machine_use",
    "machine_use_in_hours",
    "node_waiting",
    "queues",
    "stretches",
    "trip_stations",
    "vehicle_failures",
    "vehicle_use",
    "vehicle_use_in_hours",
    "work_in_progress",
]
