#include "mortise/model/scene.h"

#include "mortise/math/error.h"
#include "mortise/math/transform.h"
#include "mortise/model/expansion_memory.h"
#include "mortise/model/globals.h"
#include "mortise/model/hierarchy.h"
#include "mortise/model/tree_builder.h"

#include <fmt/core.h>

#include <forward_list>
#include <map>
#include <set>
#include <type_traits>
#include <utility>

namespace mortise {
namespace {

/// What the combinations on a path have settled so far.
struct Inherited {
    const Properties* colour_from = nullptr;
    const Properties* shader_from = nullptr;
    const Properties* region = nullptr; ///< the topmost

    Inherited below(const Properties& own) const {
        if (region) return *this;
        const auto is_locked = [](const Properties* from) { return from && from->inherit; };
        return {own.colour && !is_locked(colour_from) ? &own : colour_from,
                !own.shader.empty() && !is_locked(shader_from) ? &own : shader_from,
                own.region ? &own : nullptr};
    }
};

/// The shape of a cut, which the instances of its group share.
struct Cutter {
    Mat4 rest; ///< of the placement that it was built under
    CsgTree tree;
    std::size_t prefix_size; ///< of the group's path, with which those of the leaves begin
    Bounds bounds = {};
    Hash digest = {}; ///< of the tree, with the ends of its paths
};

/// The right operand of a subtraction or intersection above regions, to be applied to each.
struct Cut {
    Token op;
    Subtree operand;
    Cut* outer; ///< the next to apply
    std::shared_ptr<const Cutter> cutter = {};
    std::string path = {}; ///< of the group
    Bounds world_bounds = {};
    Hash digest = {}; ///< of the operator and the tree, with its paths
    bool used = false;

    CsgTree tree() const {
        CsgTree own = cutter->tree;
        for (CsgTree::Leaf& leaf : own.leaves) leaf.path.replace(0, cutter->prefix_size, path);
        return own;
    }
};

struct Branch {
    Index member;
    Cut* cuts;
};

/// A combination that is being walked. All that one chain of cuts touches shares one rigid frame.
struct Visit {
    GraphNode* node;
    Placement placement;
    Inherited inherited;
    std::size_t path_size;
    std::vector<Branch> branches = {};
    std::forward_list<Cut> cuts = {};
    std::size_t next_branch = 0;
};
// Branches point into `cuts`, so a growing vector must move its visits and not copy them.
static_assert(std::is_nothrow_move_constructible_v<Visit>);

/// The members of a group that are no right operand, each with the operands that apply to it.
void find_branches(Visit& visit, Cut* cuts_above) {
    const Combination& combination = *visit.node->combination;
    if (combination.tokens.empty()) return;
    const std::vector<Index> starts = subtree_starts(combination);
    struct Pending {
        Index last_token;
        Index first_member;
        Cut* cuts;
    };
    std::vector<Pending> pending{{Index(starts.size() - 1), 0, cuts_above}};
    while (!pending.empty()) {
        auto [last, first_member, cuts] = pending.back();
        pending.pop_back();
        const Token op = combination.tokens[last];
        if (op == Token::leaf) {
            visit.branches.push_back({first_member, cuts});
            continue;
        }
        // Every operator here is binary, so n members take 2n - 1 tokens.
        const Index right_start = starts[last - 1];
        const Index right_member = first_member + (right_start - starts[last] + 1) / 2;
        if (op == Token::unite)
            pending.push_back({last - 1, right_member, cuts});
        else
            cuts = &visit.cuts.emplace_front(Cut{op, {right_start, last, right_member}, cuts});
        pending.push_back({right_start - 1, first_member, cuts});
    }
}

class Expander {
public:
    Expander(const Database& database, const ExpandOptions& options, const Progress& progress,
             ExpansionMemory& memory)
        : options_(options), progress_(progress), memory_(memory), colours_(colour_table(database)),
          graph_(database, options, progress, memory.nodes),
          builder_(database, graph_, options.tolerance, progress) {}

    void count(const ResolvedPath& wanted) {
        double instances = 1;
        for (std::size_t step = 0; step < wanted.arcs.size(); ++step)
            instances *= double(wanted.members_meant(step, options_.merge_repeats).size());
        const Extent extent = graph_.measure(graph_.node(wanted.objects.back()->name()));
        regions_of_wanted_[&wanted] = instances * extent.regions;
        // A path that goes on below a region makes one tree of all that it ends in.
        charge(instances * std::max(extent.leaves, extent.flat_leaves), wanted);
    }

    void add(const ResolvedPath& wanted) {
        wanted_ = &wanted;
        path_ = '/' + wanted.objects.front()->name();
        enter(graph_.node(wanted.objects.front()->name()), {}, {}, nullptr);
        while (!visits_.empty()) {
            progress_.check();
            Visit& visit = visits_.back();
            if (visit.next_branch < visit.branches.size()) {
                follow(visit, visit.branches[visit.next_branch++]);
            } else {
                visit.node->on_path = false;
                visits_.pop_back();
            }
        }
    }

    Scene take() {
        scene_.warnings = builder_.take_warnings();
        return std::move(scene_);
    }

private:
    using SharedTree = ExpansionMemory::Tree;

    void charge(double leaves, const ResolvedPath& wanted) {
        leaves_ += leaves;
        if (leaves_ > double(options_.leaf_limit))
            throw Error(
                fmt::format("{}: the instances expand to {:.10g} leaves, and the limit is {}",
                            wanted.objects.back()->name(), leaves_, options_.leaf_limit));
    }

    void follow(const Visit& visit, Branch branch) {
        const Member& arc = visit.node->combination->members[branch.member];
        GraphNode& member = *graph_.members_of(*visit.node)[branch.member];
        path_.resize(visit.path_size);
        (path_ += '/') += visit.node->step(branch.member);
        if (!builder_.can_enter(*visit.node, member, path_)) return;
        Placement placement = visit.placement;
        if (arc.stored_matrix) placement.rest = placement.rest * *arc.stored_matrix;
        enter(member, placement, visit.inherited, branch.cuts);
    }

    void enter(GraphNode& node, const Placement& placement, Inherited inherited, Cut* cuts) {
        const bool opens = node.is_group && !inherited.region;
        const std::size_t depth = visits_.size() + 1;
        const bool on_the_way = depth < wanted_->objects.size();
        inherited = inherited.below(node.properties);
        if (!opens && !on_the_way) return add_region(node, placement, inherited, cuts);

        node.on_path = true;
        Visit& visit = visits_.emplace_back(Visit{&node, placement, inherited, path_.size()});
        if (opens) find_branches(visit, cuts);
        if (on_the_way)
            keep_branches_to(wanted_->members_meant(depth - 1, options_.merge_repeats), visit);
        if (!cuts && !visit.cuts.empty()) visit.placement = split_placement(placement.total());
        // Now, while nothing below is on the path and could be mistaken for a cycle.
        for (const Branch& branch : visit.branches)
            for (Cut* cut = branch.cuts; cut && !cut->cutter; cut = cut->outer)
                build(*cut, visit, on_the_way);
    }

    static void keep_branches_to(const std::vector<std::size_t>& members, Visit& visit) {
        std::erase_if(visit.branches, [&](const Branch& branch) {
            return !std::ranges::binary_search(members, branch.member);
        });
        if (!visit.branches.empty()) return;
        for (const std::size_t member : members) visit.branches.push_back({Index(member), nullptr});
    }

    void build(Cut& cut, const Visit& visit, bool uncounted) {
        if (uncounted) {
            const auto [first_token, end_token, first_member] = cut.operand;
            for (GraphNode* member : std::span(graph_.members_of(*visit.node))
                                         .subspan(first_member, (end_token - first_token + 1) / 2))
                charge(regions_of_wanted_[wanted_] * graph_.measure(*member).flat_leaves, *wanted_);
        }
        cut.cutter = cutter_for(cut.operand, visit);
        cut.path = path_;
        cut.world_bounds = transform_bounds(visit.placement.rigid, cut.cutter->bounds);
        cut.digest = Hasher().add(cut.op).add(cut.cutter->digest).add(path_).digest();
    }

    std::shared_ptr<const Cutter> cutter_for(Subtree operand, const Visit& visit) {
        std::shared_ptr<const Cutter>& last = cutters_[{visit.node, operand.end_token}];
        if (last && last->rest == visit.placement.rest) return last;
        const auto made = std::make_shared<Cutter>(
            Cutter{visit.placement.rest,
                   builder_.part(*visit.node, operand, path_, visit.placement), path_.size()});
        made->bounds = bounds(made->tree);
        Hasher hasher = Hasher().add(content_hash(made->tree));
        for (const CsgTree::Leaf& leaf : made->tree.leaves)
            hasher.add(std::string_view(leaf.path).substr(path_.size()));
        made->digest = hasher.digest();
        if (!builder_.last_depends_on_place()) last = made;
        return made;
    }

    SharedTree shared_tree(GraphNode& node, const Placement& placement,
                           std::span<const Cut* const> cuts = {}) {
        Hash digest;
        for (const Cut* cut : cuts) digest = Hasher().add(digest).add(cut->digest).digest();
        if (const SharedTree* known = memory_.find(node, placement, digest)) {
            if (!known->faults.empty() && warned_of_.insert(known).second)
                builder_.repeat(known->faults, path_);
            return {known->tree, known->bounds, {}};
        }
        CsgTree built = builder_.whole(node, path_, placement);
        const Bounds box = bounds(built);
        for (const Cut* cut : cuts) built = combine(std::move(built), cut->op, cut->tree());
        auto tree = std::make_shared<const CsgTree>(std::move(built));
        memory_.add(node, placement, digest, builder_.last_depends_on_place(),
                    {tree, box, builder_.take_last_faults()});
        return {std::move(tree), box, {}};
    }

    void add_region(GraphNode& node, const Placement& placement, const Inherited& inherited,
                    Cut* cuts) {
        RegionInstance region{path_, nullptr};
        region.properties = properties(inherited);
        if (region.properties.air_code != 0 && !options_.include_air) return;

        const Placement own = split_placement(placement.total());
        const SharedTree shared = shared_tree(node, own);
        region.tree = shared.tree;
        region.world_from_region = own.rigid;
        region.bounds = transform_bounds(own.rigid, shared.bounds);

        std::vector<const Cut*> applied;
        for (Cut* cut = cuts; cut; cut = cut->outer) {
            // A region that a cutter misses goes on sharing its tree. The first one takes the
            // cutter regardless, so that it is among the leaves that can be drawn and picked.
            const bool misses = !cut->world_bounds.overlaps(region.bounds);
            if (std::exchange(cut->used, true) && misses && cut->op == Token::subtract) continue;
            applied.push_back(cut);
            if (cut->op == Token::intersect)
                region.bounds = region.bounds.intersection(cut->world_bounds);
        }
        if (!applied.empty()) {
            region.tree = shared_tree(node, placement, applied).tree;
            region.world_from_region = placement.rigid;
        }
        if (region.bounds.finite()) scene_.bounds.add(region.bounds);
        scene_.regions.push_back(std::move(region));
    }

    Properties properties(const Inherited& inherited) const {
        Properties result = inherited.region ? *inherited.region : Properties();
        result.colour = inherited.colour_from ? inherited.colour_from->colour
                                              : colour_of_region_id(colours_, result.region_id);
        if (inherited.shader_from) result.shader = inherited.shader_from->shader;
        return result;
    }

    const ExpandOptions& options_;
    const Progress& progress_;
    ExpansionMemory& memory_;
    const ColourTable colours_;
    ObjectGraph graph_;
    TreeBuilder builder_;

    double leaves_ = 0;
    std::map<const ResolvedPath*, double> regions_of_wanted_;
    std::set<const SharedTree*> warned_of_;
    std::map<std::pair<const GraphNode*, Index>, std::shared_ptr<const Cutter>> cutters_;

    const ResolvedPath* wanted_ = nullptr;
    std::vector<Visit> visits_;
    std::string path_;
    Scene scene_;
};

} // namespace

std::string leaf_path(const RegionInstance& region, const CsgTree::Leaf& leaf) {
    if (leaf.path.starts_with('/')) return leaf.path;
    // The tree is shared, so its paths begin with the region's name and not with this step.
    return region.path + leaf.path.substr(std::min(leaf.path.find('/'), leaf.path.size()));
}

Scene expand(const Database& database, std::span<const std::string> objects,
             const ExpandOptions& options, const Progress& progress) {
    ExpansionMemory memory;
    return expand(database, objects, options, progress, memory);
}

Scene expand(const Database& database, std::span<const std::string> objects,
             const ExpandOptions& options, const Progress& progress, ExpansionMemory& memory) {
    std::vector<ResolvedPath> paths;
    paths.reserve(objects.size());
    for (const std::string& object : objects) paths.push_back(resolve_path(database, object));
    memory.follow(database, options.tolerance);
    Expander expander(database, options, progress, memory);
    try {
        for (const ResolvedPath& path : paths) expander.count(path);
        for (const ResolvedPath& path : paths) expander.add(path);
    } catch (const std::exception&) {
        for (auto& [name, node] : memory.nodes) node.on_path = false;
        throw;
    }
    return expander.take();
}

} // namespace mortise
