"""A lower bound on the apparent modulus of Okusa's block, by complementary energy."""

from analytic.block.modulus import BlockModulus as BlockModulus
from analytic.block.modulus import block_modulus as block_modulus
