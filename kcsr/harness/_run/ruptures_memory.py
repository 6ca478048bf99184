"""The memory of ruptures' searches, known without the second that importing ruptures takes."""

GRAM_BYTES = {"rbf": 20, "cosine": 16}  # peak, for each of the n² entries of these costs


def search_memory(n: int, d: int, cost: str = "rbf", jump: int = 1, all_pairs: bool = False) -> int:
    """Peak bytes beside the data, of any search but KernelCPD."""
    positions = n // jump
    # The searches cache Python objects: for each position, or in Dynp for each pair of them.
    objects = positions**2 // 2 if all_pairs else 4 * positions
    return copies_memory(n, d) + GRAM_BYTES.get(cost, 0) * n * n + 500 * objects


def copies_memory(n: int, d: int) -> int:
    return 24 * n * d
