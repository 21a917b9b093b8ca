#include "mortise/widgets/model_tree.h"

#include "mortise/model/hierarchy.h"
#include "mortise/model/path_steps.h"
#include "mortise/widgets/text_field.h"
#include "mortise/widgets/theme.h"

#include <QAction>
#include <QBoxLayout>
#include <QGuiApplication>
#include <QKeyEvent>
#include <QLabel>
#include <QMenu>
#include <QScopedValueRollback>
#include <QScrollBar>
#include <QStyledItemDelegate>
#include <algorithm>

namespace mortise {
namespace {

class RowSize : public QStyledItemDelegate {
public:
    using QStyledItemDelegate::QStyledItemDelegate;
    QSize sizeHint(const QStyleOptionViewItem& /*option*/,
                   const QModelIndex& /*index*/) const override {
        return {ModelTree::row_height, ModelTree::row_height};
    }
};

/// Neighbours make one range, or a large selection would slow the painting of every row.
QItemSelection ranges_of(std::vector<QModelIndex> rows) {
    std::ranges::sort(
        rows, {}, [](const QModelIndex& row) { return std::pair(row.internalId(), row.row()); });
    QItemSelection ranges;
    for (std::size_t first = 0, last = 0; first < rows.size(); first = ++last) {
        while (last + 1 < rows.size() && rows[last + 1].internalId() == rows[last].internalId() &&
               rows[last + 1].row() <= rows[last].row() + 1)
            ++last;
        ranges.select(rows[first], rows[last]);
    }
    return ranges;
}

} // namespace

ModelTree::ModelTree(Workbench& bench, const Catalogue& catalogue, Attempt attempt)
    : bench_(bench), catalogue_(catalogue), attempt_(std::move(attempt)),
      name_field_(new TextField(viewport())) {
    setObjectName("model_tree");
    setModel(&model_);
    setItemDelegate(new RowSize(this));
    setHeaderHidden(true);
    setUniformRowHeights(true);
    setIndentation(17);
    setSelectionMode(ExtendedSelection);
    setExpandsOnDoubleClick(false);
    setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    setContextMenuPolicy(Qt::ActionsContextMenu);
    viewport()->setAttribute(Qt::WA_Hover);

    name_field_->setObjectName("new_name");
    name_field_->hide();
    name_field_->installEventFilter(this);
    name_field_->text_entered = [this](const QString& name) {
        const std::string old = model_.item_at(model_.find(renamed_)).name;
        attempt_(command_on("mvall", {old, name.trimmed().toStdString()}));
    };
    drag_ticker_.setInterval(60);
    connect(&drag_ticker_, &QTimer::timeout, this, [this] { tick_drag(); });
    connect(this, &QTreeView::expanded, this, [this](const QModelIndex& index) {
        if (!model_.is_searching()) expanded_.insert(model_.path_at(index));
    });
    connect(this, &QTreeView::collapsed, this, [this](const QModelIndex& index) {
        if (!model_.is_searching()) expanded_.erase(model_.path_at(index));
    });

    const auto repaint_rows = [this] { viewport()->update(); };
    subscriptions_ = {catalogue.census.subscribe([this] { rebuild(true); }),
                      bench.editor.display.subscribe(repaint_rows),
                      bench.stage.picture.subscribe(repaint_rows),
                      bench.editor.selection.subscribe([this] {
                          revealing_ = !following_;
                          follow_selection();
                      })};
}

void ModelTree::search(const QString& text) {
    if (const std::string wanted = text.trimmed().toStdString(); wanted != search_) {
        search_ = wanted;
        revealing_ = search_.empty();
        rebuild(false);
    }
}

void ModelTree::rebuild(bool keep_place) {
    const Census& census = **catalogue_.census;
    follow_rename(model_.census().database(), census.database());
    // A few new tops open, so that the tree does not start as a single line.
    if (census.tops().size() <= 3) {
        for (const std::string& name : census.tops())
            if (!known_tops_.contains(name)) expanded_.insert(full_path(name));
        known_tops_ = {census.tops().begin(), census.tops().end()};
    }

    const int scrolled = keep_place ? verticalScrollBar()->value() : 0;
    const std::string first =
        scrolled > 0 && indexAt({0, 0}).isValid() ? model_.path_at(indexAt({0, 0})) : "";
    const std::string current = currentIndex().isValid() ? model_.path_at(currentIndex()) : "";
    {
        const QScopedValueRollback guard(following_, true);
        model_.reset(*catalogue_.census, search_);
        if (!model_.is_searching())
            for (const std::string& path : std::set(expanded_)) expand(model_.find(path));
        doItemsLayout();
        setAutoScroll(false);
        selectionModel()->setCurrentIndex(model_.find(current), QItemSelectionModel::NoUpdate);
        setAutoScroll(true);
    }
    // By its row if that is still there, so that rows coming and going above it do not move it.
    if (const QModelIndex top = model_.find(first); top.isValid())
        scrollTo(top, PositionAtTop);
    else
        verticalScrollBar()->setValue(scrolled);
    follow_selection();
    place_name_field();
}

void ModelTree::follow_rename(const Database& before, const Database& after) {
    if (before.size() != after.size()) return;
    const std::vector<Change> changes = after.changes_since(before);
    if (std::ranges::count(changes, nullptr, &Change::after) != 1) return;
    const std::string& from = std::ranges::find(changes, nullptr, &Change::after)->name();
    const std::string& to = std::ranges::find(changes, nullptr, &Change::before)->name();
    if (known_tops_.erase(from) > 0) known_tops_.insert(to);
    for (const std::string& path : std::exchange(expanded_, {})) {
        std::vector<std::string> steps = split_path(path);
        for (std::string& step : steps)
            if (step == from || without_number(step) == from) step.replace(0, from.size(), to);
        expanded_.insert(join_path(steps));
    }
}

void ModelTree::follow_selection() {
    if (following_) return;
    const QScopedValueRollback guard(following_, true);
    std::vector<QModelIndex> rows;
    for (const std::string& path : *bench_.editor.selection)
        if (const QModelIndex index = model_.find(path); index.isValid()) rows.push_back(index);
    selectionModel()->select(ranges_of(rows), QItemSelectionModel::ClearAndSelect);
    if (rows.empty() || !std::exchange(revealing_, false)) return;
    selectionModel()->setCurrentIndex(rows.back(), QItemSelectionModel::NoUpdate);
    scrollTo(rows.back());
}

void ModelTree::selectionChanged(const QItemSelection& /*selected*/,
                                 const QItemSelection& /*deselected*/) {
    viewport()->update();
    if (following_) return;
    const QScopedValueRollback guard(following_, true);
    Selection paths;
    for (const QModelIndex& index : selectionModel()->selectedIndexes())
        paths.push_back(model_.path_at(index));
    // What was picked first stays first, which is what a subtraction goes by.
    const std::set<std::string_view> now(paths.begin(), paths.end());
    Selection ordered = *bench_.editor.selection;
    std::erase_if(ordered, [&](const std::string& path) { return !now.contains(path); });
    const std::set<std::string> kept(ordered.begin(), ordered.end());
    std::ranges::copy_if(paths, std::back_inserter(ordered),
                         [&](const std::string& path) { return !kept.contains(path); });
    bench_.editor.selection.set(std::move(ordered));
}

void ModelTree::rename_selected() {
    const Selection& selection = *bench_.editor.selection;
    const QModelIndex index = selection.empty() ? QModelIndex() : model_.find(selection.back());
    if (!index.isValid()) return;
    scrollTo(index);
    renamed_ = selection.back();
    const QString name = to_qt(model_.item_at(index).name);
    name_field_->show_text(name);
    name_field_->restore();
    place_name_field();
    name_field_->show();
    name_field_->setFocus();
    // Without an ending such as .r, which is seldom what is to change.
    const int dot = name.lastIndexOf('.');
    name_field_->setSelection(0, dot > 0 && dot + 3 >= name.size() ? dot : name.size());
}

void ModelTree::place_name_field() {
    if (renamed_.empty()) return;
    const QModelIndex index = model_.find(renamed_);
    if (!index.isValid()) return close_name_field();
    QRect place = name_of(index).translated(-5, 0);
    place.setLeft(std::min(place.left(), viewport()->width() - 110));
    place.setRight(viewport()->width() - 5);
    name_field_->setGeometry(place);
}

void ModelTree::close_name_field() {
    renamed_.clear();
    name_field_->restore();
    if (name_field_->hasFocus()) setFocus();
    name_field_->hide();
}

bool ModelTree::eventFilter(QObject* watched, QEvent* event) {
    if (watched != name_field_ || renamed_.empty()) return QTreeView::eventFilter(watched, event);
    if (event->type() == QEvent::FocusOut) {
        const Qt::FocusReason reason = static_cast<QFocusEvent*>(event)->reason();
        if (reason != Qt::PopupFocusReason && reason != Qt::ActiveWindowFocusReason) {
            // The field is about to go, so the console says why a name was not taken.
            if (!name_field_->commit())
                bench_.editor.frontend.warn(name_field_->problem().toStdString());
            close_name_field();
        }
    }
    if (event->type() != QEvent::KeyPress && event->type() != QEvent::ShortcutOverride)
        return false;
    const int key = static_cast<QKeyEvent*>(event)->key();
    if (key != Qt::Key_Escape && key != Qt::Key_Return && key != Qt::Key_Enter) return false;
    event->accept();
    if (event->type() == QEvent::KeyPress && (key == Qt::Key_Escape || name_field_->commit()))
        close_name_field();
    return true;
}

void ModelTree::scrollContentsBy(int dx, int dy) {
    QTreeView::scrollContentsBy(dx, dy);
    place_name_field();
}

void ModelTree::offer_operators(const QModelIndex& index) {
    const TreeItem& item = model_.item_at(index);
    auto* menu = new QMenu(this);
    menu->setAttribute(Qt::WA_DeleteOnClose);
    for (const auto& [text, name, op] : {std::tuple{"&Union", "unite", Token::unite},
                                         {"&Subtract", "subtract", Token::subtract},
                                         {"&Intersect", "intersect", Token::intersect}}) {
        const std::string command = command_on("operator", {item.path}) + ' ' + operator_sign(op);
        QAction* action =
            menu->addAction(icon(name), text, this, [this, command] { bench_.run(command); });
        action->setEnabled(op != item.op);
    }
    menu->popup(viewport()->mapToGlobal(badge_of(index).bottomLeft()));
}

bool ModelTree::click_control(const QMouseEvent& event) {
    const QModelIndex index = indexAt(event.pos());
    if (event.button() != Qt::LeftButton || !index.isValid()) return false;
    if (badge_of(index).contains(event.pos()) && !event.modifiers() &&
        (index.row() > 0 || !index.parent().isValid())) {
        offer_operators(index);
        return true;
    }
    if (event.x() < visualRect(index).left() && !model_.item_at(index).combination()) {
        // Qt takes every row for one that opens, and would swallow the click.
        QMouseEvent beside(event.type(), QPoint(name_of(index).left(), event.y()), event.button(),
                           event.buttons(), event.modifiers());
        QTreeView::mousePressEvent(&beside);
        return true;
    }
    if (!eye_of(index).contains(event.pos())) return false;
    const std::string path = model_.path_at(index);
    const DisplayList& display = *bench_.editor.display;
    const bool whole = display.style_of(path) && !display.partly_shown(path);
    const std::string drawing = drawing_command(bench_.editor);
    bench_.run(command_on(event.modifiers() ? "Z; " + drawing : whole ? "erase" : drawing, {path}));
    return true;
}

void ModelTree::mousePressEvent(QMouseEvent* event) {
    end_drag();
    if (click_control(*event)) return;
    QTreeView::mousePressEvent(event);
    const QModelIndex index = indexAt(event->pos());
    if (event->button() == Qt::LeftButton && selectionModel()->isSelected(index) &&
        event->x() >= visualRect(index).left())
        drag_ = Drag{event->pos()};
}

void ModelTree::mouseDoubleClickEvent(QMouseEvent* event) {
    const QModelIndex index = indexAt(event->pos());
    if (event->button() == Qt::LeftButton && !event->modifiers() &&
        selectionModel()->isSelected(index) && name_of(index).contains(event->pos()) &&
        !eye_of(index).contains(event->pos())) {
        bench_.editor.selection.set({model_.path_at(index)});
        rename_selected();
    } else {
        mousePressEvent(event);
    }
}

TreePanel::TreePanel(ModelTree* tree) : tree_(tree), field_(new QLineEdit) {
    setObjectName("panel");
    setAttribute(Qt::WA_StyledBackground);
    setMinimumWidth(170);
    field_->setObjectName("tree_search");
    field_->setPlaceholderText("Find (Ctrl+F)");
    field_->setToolTip("Words of a name, in any order, or a pattern such as *.r");
    field_->addAction(icon("search"), QLineEdit::LeadingPosition)->setToolTip("Find");
    QAction* clear = field_->addAction(icon("cancel"), QLineEdit::TrailingPosition);
    clear->setToolTip("Show the whole tree (Esc)");
    clear->setVisible(false);
    field_->installEventFilter(this);
    tree_->installEventFilter(this);
    QLabel* caption = plain_label("Model", "caption");
    caption->setIndent(0);
    connect(clear, &QAction::triggered, field_, &QLineEdit::clear);
    connect(field_, &QLineEdit::textChanged, this, [this, clear, caption](const QString& text) {
        clear->setVisible(!text.isEmpty());
        tree_->search(text);
        caption->setText(text.trimmed().isEmpty()
                             ? "Model"
                             : count_of(tree_->model()->rowCount(), "object") + " found");
    });

    auto* column = new QVBoxLayout(this);
    column->setContentsMargins({});
    column->setSpacing(0);
    column->addWidget(caption);
    for (const auto& [widget, margins] :
         {std::pair<QWidget*, QMargins>{field_, {8, 0, 8, 6}}, {tree, {4, 0, 0, 0}}}) {
        auto* row = new QHBoxLayout;
        row->setContentsMargins(margins);
        row->addWidget(widget);
        column->addLayout(row);
    }
}

void TreePanel::begin_search() {
    field_->setFocus();
    field_->selectAll();
}

bool TreePanel::eventFilter(QObject* watched, QEvent* event) {
    if (event->type() != QEvent::KeyPress && event->type() != QEvent::ShortcutOverride)
        return false;
    const int key = static_cast<QKeyEvent*>(event)->key();
    const QList<int> own{Qt::Key_Escape, Qt::Key_Return, Qt::Key_Enter, Qt::Key_Down, Qt::Key_Tab};
    if (!own.contains(key)) return false;
    // Among what was found, Esc ends the search too, unless it is for a drag.
    if (watched == tree_ &&
        (key != Qt::Key_Escape || field_->text().isEmpty() || QGuiApplication::mouseButtons()))
        return false;
    event->accept();
    if (event->type() == QEvent::ShortcutOverride) return true;
    if (key == Qt::Key_Escape)
        field_->clear();
    else
        tree_->setCurrentIndex(tree_->model()->index(0, 0));
    tree_->setFocus();
    return true;
}

} // namespace mortise
