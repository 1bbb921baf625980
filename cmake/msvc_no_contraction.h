#pragma once

// Included ahead of every source that MSVC compiles. Before Visual Studio 2022, /fp:precise allows
// fused multiply-adds; since then /fp:contract does, and no later flag takes that back.
#pragma fp_contract(off)
