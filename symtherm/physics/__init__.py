"""Builders of networks: laws, materials, walls, rooms and plant."""
