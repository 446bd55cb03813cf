"""A lower bound on the apparent modulus of Okusa's block, by complementary energy."""

from analytic.block.modulus import BlockModulus, block_modulus

__all__ = ["BlockModulus", "block_modulus"]
