"""The product, as a user calls it."""

from work import E_R, E_T, G_RT, NU_RT, SIZE, TOLERANCE, UNIFORM_CENTRE

from fem import Wood
from fem.block.problem import Block
from fem.block.solve import solve_block
from fem.block.tolerance import solve_block_to

SUGI = Wood(E_R=E_R, E_T=E_T, G_RT=G_RT, nu_RT=NU_RT)


def graded(centre):
    result = solve_block_to(Block(SUGI, SIZE, centre), TOLERANCE)
    if not result.met:
        raise RuntimeError(f"The tolerance was not met at {centre}.")
    return result.value


def uniform(divisions):
    block = Block(SUGI, SIZE, UNIFORM_CENTRE)
    return block.modulus(solve_block(block, "q8", divisions))
