#include <mortise/api/meshes.h>
#include <mortise/api/rays.h>

#include <iostream>

int main(int argc, char** argv) try {
    namespace api = mortise::api;
    const api::Model model = api::Model::open(argc > 1 ? argv[1] : "model.g");

    for (const api::Mesh& mesh : api::evaluate(model).meshes)
        std::cout << mesh.path << ": " << mesh.triangles.size() << " triangles, " << mesh.volume
                  << " mm3\n";

    const api::RayTracer tracer(model);
    for (const api::Partition& hit : tracer.shoot({-1000, 0, 10}, {1, 0, 0}))
        std::cout << hit.regions[0] << " from " << hit.in << " to " << hit.out << '\n';
} catch (const mortise::api::Error& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
