#pragma once

#include "mortise/edit/editor.h"

#include <QAbstractItemModel>
#include <deque>

namespace mortise {

/// One instance of an object in the tree.
struct TreeNode {
    TreeNode* parent = nullptr;
    int row = 0;
    std::string name;
    std::string path;
    ObjectPtr object;        ///< null for a member that does not exist
    std::optional<Token> op; ///< how it joins its siblings; nothing for a top
    bool in_region = false;  ///< below a region, and so only a part of its shape
    bool repeats = false;    ///< it is one of its own ancestors
    bool only_unites = true; ///< known once it has children
    std::optional<Colour> colour;
    bool colour_is_locked = false;

    std::vector<TreeNode*> children; ///< those that have been asked for so far
    std::vector<Token> member_operators;
    std::vector<std::string> member_steps;

    std::size_t member_count() const;
};

/// A snapshot of the database as a tree, whose nodes are made only as they are needed.
class TreeModel : public QAbstractItemModel {
public:
    void reset(Database database, std::vector<std::string> tops);

    static const TreeNode& node_at(const QModelIndex& index);
    /// Invalid if there is no node with this path.
    QModelIndex find(const std::string& path);

    QModelIndex index(int row, int column, const QModelIndex& parent = {}) const override;
    QModelIndex parent(const QModelIndex& child) const override;
    int rowCount(const QModelIndex& parent = {}) const override;
    int columnCount(const QModelIndex& /*parent*/) const override { return 1; }
    bool hasChildren(const QModelIndex& parent) const override;
    bool canFetchMore(const QModelIndex& parent) const override;
    void fetchMore(const QModelIndex& parent) override;
    QVariant data(const QModelIndex& index, int role) const override;

private:
    TreeNode& node_or_root(const QModelIndex& index) const;
    std::size_t total_rows(const TreeNode& node) const;
    const std::string& child_name(const TreeNode& node, std::size_t row) const;
    void load_rows(const QModelIndex& parent, std::size_t count);

    Database database_;
    ColourTable colours_;
    std::vector<std::string> tops_;
    mutable std::deque<TreeNode> nodes_{1}; ///< the first is the root, which is not shown
};

} // namespace mortise
