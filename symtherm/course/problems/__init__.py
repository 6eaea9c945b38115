"""Problems and exams: written once, with other numbers for each student.
A ``Task`` draws each student's values and works out the answers; ``sheets/`` writes them, and ``marking`` gives points.

It offers users Problem and Sheet.
"""
