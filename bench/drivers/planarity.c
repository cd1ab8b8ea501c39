// Embeds the DIMACS .col graph on standard input with Boyer's library, as `planar` or `outerplanar`. Prints a JSON
// report of the embedding alone.

#include <planarity/graph.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

int main(int argc, char **argv) {
    int vertices = 0, u = 0, v = 0;
    graphP graph = gp_New();
    if (argc != 2 || scanf("p edge %d %*d", &vertices) != 1 || gp_InitGraph(graph, vertices) != OK) {
        return 1;
    }
    const int shift = gp_GetFirstVertex(graph) - 1;
    while (scanf(" e %d %d", &u, &v) == 2) {
        if (gp_AddEdge(graph, u + shift, 0, v + shift, 0) != OK) {
            return 1;
        }
    }
    const double started = now();
    const int outcome = gp_Embed(graph, strcmp(argv[1], "planar") == 0 ? EMBEDFLAGS_PLANAR : EMBEDFLAGS_OUTERPLANAR);
    printf("{\"seconds\": %f}\n", now() - started);
    gp_Free(&graph);
    return outcome == OK ? 0 : 1;
}
