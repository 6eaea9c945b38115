"""What a network is: nodes, links, quantities and expressions."""
