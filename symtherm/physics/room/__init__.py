"""Rooms: from their walls and windows, and as the papers reduce them.
``physics`` lists what they offer.
"""
