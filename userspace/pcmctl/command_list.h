/* SPDX-License-Identifier: GPL-2.0 */
/* Every command, in the order of the help. COMMAND(x) is x_command, in commands/x.c. */
COMMAND(create)
COMMAND(list)
COMMAND(status)
COMMAND(destroy)
COMMAND(save)
COMMAND(restore)
COMMAND(inject)
COMMAND(events)
COMMAND(schemes)
COMMAND(replay)
COMMAND(sim)
