"""How a result is shown.
A picture or a page is first described as plain data, and then drawn in more than one way.
"""
