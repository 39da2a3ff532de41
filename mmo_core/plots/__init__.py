"""Figures of a result: decision space beside objective space, with the true sets in grey behind."""
