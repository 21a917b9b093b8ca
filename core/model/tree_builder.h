#pragma once

#include "mortise/model/object_graph.h"
#include "mortise/model/placement.h"

#include <set>
#include <string>
#include <tuple>

namespace mortise {

/// Some of a combination's tokens that make one value, and the first member that they use.
struct Subtree {
    Index first_token = 0;
    Index end_token = 0;
    Index first_member = 0;
};

/// A warning about a tree, in a form that holds wherever the tree stands.
struct TreeFault {
    const Object* object;
    std::string below; ///< the end of the path, after the tree's own
    std::string cause;
};

/// Turns objects into trees over placed primitives. What is at fault becomes an empty leaf and a
/// warning. In each call `path` ends in the object, and the leaves are put in the frame of
/// `placement.rigid`.
class TreeBuilder {
public:
    TreeBuilder(const Database& database, ObjectGraph& graph, const Tolerance& tolerance,
                const Progress& progress)
        : database_(database), graph_(graph), tolerance_(tolerance), progress_(progress) {}

    /// The paths of the leaves start with the object's name.
    CsgTree whole(GraphNode& node, const std::string& path, const Placement& placement);
    /// Of a combination that is on the path. The paths of the leaves are whole ones.
    CsgTree part(GraphNode& node, Subtree subtree, const std::string& path,
                 const Placement& placement);

    /// Whether the last tree might come out otherwise under another rigid motion or path.
    bool last_depends_on_place() const { return depends_on_place_; }
    std::vector<TreeFault> take_last_faults() { return std::move(faults_); }
    /// Warns of them again, for a tree that was built earlier and stands at `path`.
    void repeat(std::span<const TreeFault> faults, const std::string& path);

    /// Warns and returns false if `member` is missing or closes a cycle. `path` ends in it.
    bool can_enter(const GraphNode& parent, const GraphNode& member, const std::string& path);

    std::vector<SceneWarning> take_warnings() { return std::move(warnings_); }

private:
    struct Frame {
        GraphNode* node;
        Subtree rest;
        Mat4 matrix;
        std::size_t path_size;
        bool only_shapes; ///< so that a region within is no mistake
    };
    struct Prepared {
        PrimitivePtr primitive;
        std::string problem;
    };

    void begin(const std::string& path, std::string_view leaf_prefix, const Placement& placement);
    CsgTree finish();
    void enter(GraphNode& node, const Mat4& matrix, bool only_shapes);
    void enter_next_member();
    void add_leaf(PrimitivePtr primitive);
    PrimitivePtr placed(GraphNode& node, const Mat4& matrix);
    const Prepared& prepared(GraphNode& node);
    bool is_operand(const GraphNode& parent, Index member);
    void warn(const Object& object, const std::string& path, std::string_view cause);

    const Database& database_;
    ObjectGraph& graph_;
    const Tolerance& tolerance_;
    const Progress& progress_;

    CsgTree tree_;
    std::vector<Frame> frames_;
    std::string path_;
    std::size_t start_size_ = 0; ///< of the part of `path_` for which a leaf has `leaf_prefix_`
    std::string leaf_prefix_;
    Mat4 world_from_tree_ = Mat4::Identity();
    bool depends_on_place_ = false;
    std::vector<TreeFault> faults_;

    std::unordered_map<const GraphNode*, Prepared> prepared_;
    std::unordered_map<const GraphNode*, std::vector<bool>> operands_;
    std::set<std::tuple<const Object*, std::string, std::string>> warned_;
    std::vector<SceneWarning> warnings_;
};

} // namespace mortise
