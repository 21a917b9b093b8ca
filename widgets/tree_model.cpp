#include "mortise/widgets/tree_model.h"

#include "mortise/model/hierarchy.h"
#include "mortise/model/path_steps.h"
#include "mortise/widgets/theme.h"

#include <algorithm>

namespace mortise {
namespace {

constexpr std::size_t rows_at_a_time = 2000;

/// Gives a node the colour that a region in its place would be drawn in.
void inherit_colour(TreeNode& node, const ColourTable& table) {
    node.colour = node.parent->colour;
    node.colour_is_locked = node.parent->colour_is_locked;
    if (!node.object || !node.object->combination() || node.in_region) return;
    const Properties properties = properties_of(node.object->attributes());
    if (properties.colour && !node.colour_is_locked) {
        node.colour = properties.colour;
        node.colour_is_locked = properties.inherit;
    }
    if (!node.colour && properties.region)
        node.colour = colour_of_region_id(table, properties.region_id);
}

} // namespace

std::size_t TreeNode::member_count() const {
    return object && object->combination() && !repeats ? object->combination()->members.size() : 0;
}

void TreeModel::reset(Database database, std::vector<std::string> tops) {
    beginResetModel();
    database_ = std::move(database);
    colours_ = colour_table(database_);
    tops_ = std::move(tops);
    nodes_.assign(1, {});
    endResetModel();
    fetchMore({});
}

const TreeNode& TreeModel::node_at(const QModelIndex& index) {
    return *static_cast<const TreeNode*>(index.internalPointer());
}

TreeNode& TreeModel::node_or_root(const QModelIndex& index) const {
    return index.isValid() ? *static_cast<TreeNode*>(index.internalPointer()) : nodes_.front();
}

std::size_t TreeModel::total_rows(const TreeNode& node) const {
    return node.parent ? node.member_count() : tops_.size();
}

const std::string& TreeModel::child_name(const TreeNode& node, std::size_t row) const {
    return node.parent ? node.object->combination()->members[row].name : tops_[row];
}

QModelIndex TreeModel::find(const std::string& path) {
    QModelIndex found;
    for (const std::string& name : split_path(path)) {
        const TreeNode& node = node_or_root(found);
        if (node.children.empty()) load_rows(found, rows_at_a_time);
        const std::vector<std::string>& steps = node.parent ? node.member_steps : tops_;
        const std::size_t row = std::ranges::find(steps, name) - steps.begin();
        if (row == steps.size()) return {};
        if (row >= node.children.size()) load_rows(found, row + rows_at_a_time);
        found = index(static_cast<int>(row), 0, found);
    }
    return found;
}

QModelIndex TreeModel::index(int row, int column, const QModelIndex& parent) const {
    if (!hasIndex(row, column, parent)) return {};
    return createIndex(row, column, node_or_root(parent).children[row]);
}

QModelIndex TreeModel::parent(const QModelIndex& child) const {
    TreeNode* above = node_or_root(child).parent;
    return above && above->parent ? createIndex(above->row, 0, above) : QModelIndex();
}

int TreeModel::rowCount(const QModelIndex& parent) const {
    return static_cast<int>(node_or_root(parent).children.size());
}

bool TreeModel::hasChildren(const QModelIndex& parent) const {
    return total_rows(node_or_root(parent)) > 0;
}

bool TreeModel::canFetchMore(const QModelIndex& parent) const {
    const TreeNode& node = node_or_root(parent);
    return node.children.size() < total_rows(node);
}

void TreeModel::fetchMore(const QModelIndex& parent) {
    load_rows(parent, node_or_root(parent).children.size() + rows_at_a_time);
}

void TreeModel::load_rows(const QModelIndex& parent, std::size_t count) {
    TreeNode& node = node_or_root(parent);
    count = std::min(count, total_rows(node));
    if (count <= node.children.size()) return;
    if (node.parent && node.children.empty()) {
        node.member_operators = member_operators(*node.object->combination());
        node.member_steps = member_steps(*node.object->combination());
        node.only_unites =
            std::ranges::all_of(node.member_operators, [](Token op) { return op == Token::unite; });
    }

    beginInsertRows(parent, rowCount(parent), static_cast<int>(count) - 1);
    for (std::size_t row = node.children.size(); row < count; ++row) {
        TreeNode& child = nodes_.emplace_back();
        child.parent = &node;
        child.row = static_cast<int>(row);
        child.name = child_name(node, row);
        child.path = node.path + '/' + (node.parent ? node.member_steps[row] : child.name);
        child.object = database_.find(child.name);
        if (node.parent) {
            child.op = node.member_operators[row];
            child.in_region = node.in_region || node.object->is_region();
        }
        for (const TreeNode* above = &node; above->parent; above = above->parent)
            child.repeats = child.repeats || above->name == child.name;
        inherit_colour(child, colours_);
        node.children.push_back(&child);
    }
    endInsertRows();
}

QVariant TreeModel::data(const QModelIndex& index, int role) const {
    return role == Qt::DisplayRole && index.isValid() ? to_qt(node_at(index).name) : QVariant();
}

} // namespace mortise
