#include "ray_peers.h"

#include <raytrace.h>

namespace mortise::bench {
namespace {

int add_lengths(application* shot, partition* head, seg* /*segments*/) {
    for (const partition* part = head->pt_forw; part != head; part = part->pt_forw)
        shot->a_dist += counted(part->pt_outhit->hit_dist) - counted(part->pt_inhit->hit_dist);
    return 1;
}

int add_distance(application* shot, partition* head, seg* /*segments*/) {
    shot->a_dist += counted(head->pt_forw->pt_inhit->hit_dist);
    return 1;
}

Shooter shooter(rt_i* model, bool first_only) {
    return [=](std::span<const Ray> rays) {
        application shot;
        RT_APPLICATION_INIT(&shot);
        shot.a_rt_i = model;
        shot.a_resource = &rt_uniresource;
        shot.a_onehit = first_only ? 1 : 0;
        shot.a_hit = first_only ? add_distance : add_lengths;
        shot.a_miss = [](application*) { return 0; };
        shot.a_logoverlap = rt_silent_logoverlap;
        for (const Ray& ray : rays) {
            std::ranges::copy(ray.origin, shot.a_ray.r_pt);
            std::ranges::copy(ray.direction, shot.a_ray.r_dir);
            rt_shootray(&shot);
        }
        return shot.a_dist;
    };
}

} // namespace

RayPeer librt_peer(const std::string& file, std::span<const std::string> objects) {
    // Printing its complaints would count against it.
    bu_log_add_hook([](void*, void*) { return 0; }, nullptr);
    rt_i* const model = rt_dirbuild(file.c_str(), nullptr, 0);
    if (!model) return {};
    for (const std::string& object : objects) rt_gettree(model, object.c_str());
    rt_prep(model);
    return {shooter(model, false), shooter(model, true)};
}

} // namespace mortise::bench
