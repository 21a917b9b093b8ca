#include "mortise/widgets/tree_model.h"

#include "mortise/model/hierarchy.h"
#include "mortise/model/path_steps.h"
#include "mortise/widgets/theme.h"

#include <algorithm>
#include <unordered_map>

namespace mortise {
namespace {

/// An assembly is all unions, and would only be cluttered by saying so.
std::vector<Token> operators_to_show(const TreeItem& holder) {
    std::vector<Token> operators = member_operators(*holder.combination());
    if (!holder.in_region && !holder.object->is_region() &&
        std::ranges::all_of(operators, [](Token op) { return op == Token::unite; }))
        operators.clear();
    return operators;
}

} // namespace

struct TreeModel::Node {
    Node* parent = nullptr;
    int row = 0;
    TreeItem item = {};
    std::unordered_map<int, std::unique_ptr<Node>> children =
        {}; ///< those that have been looked at

    /// Known once a child has been.
    std::vector<std::string> steps = {};
    std::vector<Token> operators = {};
    std::unordered_map<std::string_view, int> rows = {};
    int searches = 0;

    void list_members() {
        if (!steps.empty() || !item.combination()) return;
        steps = member_steps(*item.combination());
        operators = operators_to_show(item);
    }

    std::optional<int> row_of(const std::string& step) {
        list_members();
        // A table pays only when many are looked for, as for a large selection.
        if (++searches < 30) {
            const auto found = std::ranges::find(steps, step);
            return found == steps.end() ? std::nullopt : std::optional(int(found - steps.begin()));
        }
        while (rows.size() < steps.size()) rows.emplace(steps[rows.size()], int(rows.size()));
        const auto found = rows.find(step);
        return found == rows.end() ? std::nullopt : std::optional(found->second);
    }
};

TreeModel::TreeModel() : census_(std::make_shared<Census>()), root_(std::make_unique<Node>()) {}

TreeModel::~TreeModel() = default;

void TreeModel::reset(std::shared_ptr<const Census> census, const std::string& search) {
    beginResetModel();
    census_ = std::move(census);
    colours_ = colour_table(census_->database());
    searching_ = !search.empty();
    found_ = searching_ ? census_->search(search) : std::vector<std::string>();
    tops_ = searching_ ? &found_ : &census_->tops();
    root_ = std::make_unique<Node>();
    endResetModel();
}

TreeItem TreeModel::item_below(const TreeItem& above, const std::string& name,
                               const std::string& step) const {
    TreeItem item{.name = name,
                  .path = above.path + '/' + step,
                  .object = census_->database().find(name),
                  .op = {},
                  .in_region = above.in_region || (above.object && above.object->is_region()),
                  .colour = above.colour,
                  .colour_is_locked = above.colour_is_locked};
    if (!item.combination() || item.in_region) return item;
    // The colour that a region in its place would be drawn in.
    const Properties properties = properties_of(item.object->attributes());
    if (properties.colour && !item.colour_is_locked) {
        item.colour = properties.colour;
        item.colour_is_locked = properties.inherit;
    }
    if (!item.colour && properties.region)
        item.colour = colour_of_region_id(colours_, properties.region_id);
    return item;
}

TreeItem TreeModel::top_item(const std::string& name) const {
    if (!searching_ || name.find('/') != std::string::npos) return item_below({}, name, name);
    TreeItem above;
    TreeItem item;
    for (const std::string& step : split_path(census_->path_to(name))) {
        above = std::move(item);
        item = item_below(above, step, step);
    }
    if (above.combination())
        if (const std::vector<Token> operators = operators_to_show(above); !operators.empty())
            item.op = operators[find_member(*above.combination(), name).value_or(0)];
    return item;
}

TreeModel::Node& TreeModel::node_at(const QModelIndex& index) const {
    if (!index.isValid()) return *root_;
    Node& parent = *static_cast<Node*>(index.internalPointer());
    const int row = index.row();
    std::unique_ptr<Node>& node = parent.children[row];
    if (node) return *node;
    node = std::make_unique<Node>(Node{&parent, row});
    if (!parent.parent) {
        node->item = top_item((*tops_)[row]);
        return *node;
    }
    parent.list_members();
    TreeItem& item = node->item;
    item = item_below(parent.item, parent.item.combination()->members[row].name, parent.steps[row]);
    if (!parent.operators.empty()) item.op = parent.operators[row];
    for (const Node* above = &parent; above->parent; above = above->parent)
        item.repeats = item.repeats || above->item.name == item.name;
    return *node;
}

const TreeItem& TreeModel::item_at(const QModelIndex& index) const {
    return node_at(index).item;
}

std::string TreeModel::path_at(const QModelIndex& index) const {
    Node& parent = *static_cast<Node*>(index.internalPointer());
    if (!parent.parent)
        return searching_ ? census_->path_to((*tops_)[index.row()]) : '/' + (*tops_)[index.row()];
    parent.list_members();
    return parent.item.path + '/' + parent.steps[index.row()];
}

QModelIndex TreeModel::find(const std::string& path) const {
    const std::vector<std::string> steps = split_path(path);
    // A search shows objects from any depth as tops; the deepest that fits is the one.
    for (std::size_t depth = searching_ ? steps.size() : std::min<std::size_t>(steps.size(), 1);
         depth > 0; --depth) {
        const auto top = std::ranges::lower_bound(*tops_, steps[depth - 1]);
        if (top == tops_->end() || *top != steps[depth - 1]) continue;
        QModelIndex found = index(int(top - tops_->begin()), 0);
        if (searching_ && path_at(found) != join_path(std::span(steps).first(depth))) continue;
        for (; depth < steps.size(); ++depth) {
            const std::optional<int> row = node_at(found).row_of(steps[depth]);
            if (!row) return {};
            found = index(*row, 0, found);
        }
        return found;
    }
    return {};
}

QModelIndex TreeModel::index(int row, int column, const QModelIndex& parent) const {
    if (row < 0 || column != 0 || row >= TreeModel::rowCount(parent)) return {};
    return createIndex(row, column, &node_at(parent));
}

QModelIndex TreeModel::parent(const QModelIndex& child) const {
    const auto* above = static_cast<Node*>(child.internalPointer());
    return above && above->parent ? createIndex(above->row, 0, above->parent) : QModelIndex();
}

int TreeModel::rowCount(const QModelIndex& parent) const {
    if (!parent.isValid()) return int(tops_->size());
    const Combination* combination = item_at(parent).combination();
    return combination ? int(combination->members.size()) : 0;
}

QVariant TreeModel::data(const QModelIndex& index, int role) const {
    return role == Qt::DisplayRole && index.isValid() ? to_qt(item_at(index).name) : QVariant();
}

} // namespace mortise
