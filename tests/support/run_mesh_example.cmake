# cmake -DPROGRAM=... -DWORLD=... -DMESH=....glb -P run_mesh_example.cmake
# Runs an example that takes a world and a mesh file, and checks that it wrote the mesh.
file(REMOVE ${MESH})
execute_process(COMMAND ${PROGRAM} ${WORLD} ${MESH} COMMAND_ERROR_IS_FATAL ANY)
file(READ ${MESH} magic LIMIT 4 HEX)
file(SIZE ${MESH} size)
if(NOT magic STREQUAL "676c5446" OR size LESS 100000)
    message(FATAL_ERROR "${MESH} is not a .glb file with terrain in it")
endif()

execute_process(COMMAND ${PROGRAM} ${WORLD}.missing ${MESH} RESULT_VARIABLE status ERROR_VARIABLE message)
if(NOT status EQUAL 1 OR NOT message MATCHES "\\.missing")
    message(FATAL_ERROR "A missing world gave the status ${status} and the message: ${message}")
endif()
