"""The table of a run's evaluations, and all that adds to it or copies it.

table        the one store: a row per evaluation
evaluator    adds a batch to it, whatever fails or stops on the way
calls        calls the problem's function here; worker_calls does so in other processes
log          the table in a file, written as it grows
frames       the table as a DataFrame, and a user's DataFrame as a table
coordinates  between the user's designs and an algorithm's points; substitutes does the same for the objectives
repair       moves designs onto the equalities before they are evaluated
noise        whether a function repeats its values, and the means of its draws
rechecking   whether the function still gives the values of some rows
"""
