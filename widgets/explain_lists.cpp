#include "mortise/boolean/trace_words.h"
#include "mortise/model/globals.h"
#include "mortise/widgets/explain_pages.h"
#include "mortise/widgets/explain_painting.h"

#include <fmt/core.h>

#include <QBoxLayout>
#include <QLabel>
#include <QListView>
#include <QPainter>
#include <QStyledItemDelegate>
#include <algorithm>

namespace mortise::debugger {
namespace {

/// A page with a list of rows that it paints itself, however many there are.
class ListPage : public PanelPage {
protected:
    ListPage(Session& session, const char* name, int row_height, const QString& advice)
        : PanelPage(session), rows_(*this), painter_(*this, row_height) {
        add_advice(advice);
        list_->setObjectName(name);
        list_->setModel(&rows_);
        list_->setItemDelegate(&painter_);
        list_->setUniformItemSizes(true);
        list_->setMouseTracking(true);
        list_->setSelectionMode(QAbstractItemView::NoSelection);
        list_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
        list_->setFocusPolicy(Qt::NoFocus);
        connect(list_, &QListView::clicked, this, [this](const QModelIndex& index) {
            if (session_.playback()) choose(index.row());
        });
        column_->addWidget(list_, 1);
    }
    ~ListPage() override { delete list_; }

    virtual void paint_row(QPainter& painter, const QRectF& place, int row) const = 0;
    virtual QString tip_of(int row) const = 0;
    virtual void choose(int row) = 0;

    /// `current` is brought into sight, if it is a row and not the one of the call before.
    void show_rows(int count, int current) {
        if (count != rows_.count) rows_.resize(count);
        if (std::exchange(current_, current) != current) list_->scrollTo(rows_.index(current));
        list_->viewport()->update();
    }
    static void fill_row(QPainter& painter, const QRectF& place, const QColor& colour) {
        painter.setPen(Qt::NoPen);
        painter.setBrush(colour);
        painter.drawRoundedRect(place, 4, 4);
    }
    static void write(QPainter& painter, const QRectF& place, const QColor& colour,
                      const QString& text) {
        painter.setPen(colour);
        painter.drawText(
            place, Qt::AlignVCenter,
            painter.fontMetrics().elidedText(text, Qt::ElideMiddle, qRound(place.width())));
    }

private:
    struct Rows : QAbstractListModel {
        explicit Rows(const ListPage& page) : page(page) {}

        int rowCount(const QModelIndex& /*parent*/) const override { return count; }
        QVariant data(const QModelIndex& index, int role) const override {
            if (role != Qt::ToolTipRole) return {};
            return "<p>" + page.tip_of(index.row()).toHtmlEscaped();
        }
        void resize(int rows) {
            beginResetModel();
            count = rows;
            endResetModel();
        }

        const ListPage& page;
        int count = 0;
    };
    struct RowPainter : QStyledItemDelegate {
        RowPainter(const ListPage& page, int height) : page(page), height(height) {}

        QSize sizeHint(const QStyleOptionViewItem& /*option*/,
                       const QModelIndex& /*index*/) const override {
            return {100, height};
        }
        void paint(QPainter* painter, const QStyleOptionViewItem& option,
                   const QModelIndex& index) const override {
            painter->save();
            painter->setRenderHint(QPainter::Antialiasing);
            if (option.state.testFlag(QStyle::State_MouseOver))
                fill_row(*painter, option.rect, theme().hover);
            page.paint_row(*painter, option.rect, index.row());
            painter->restore();
        }

        const ListPage& page;
        int height;
    };

    Rows rows_;
    RowPainter painter_;
    QListView* list_ = new QListView;
    int current_ = -1;
};

class TreePage : public ListPage {
public:
    explicit TreePage(Session& session)
        : ListPage(
              session, "operands", 24,
              "Click a line to explain the tree as far as that operand. The last is the whole.") {}

    void follow(const Playback& playback) override {
        if (std::exchange(film_, playback.shared_film()) != playback.shared_film())
            rows_ = rows_of(film_->nodes);
        const Step& step = film_->trace.steps[playback.step()];
        const std::optional<Ruling> ruling = film_->trace.ruling_at(playback.step());
        auto live = rows_.end();
        if (ruling)
            live = std::ranges::find(rows_, film_->whole_node(ruling->node), &TreeRow::result);
        if (step.kind == Step::Kind::solid)
            live = std::ranges::find(rows_,
                                     film_->whole_node(film_->trace.tree.node_of(
                                         film_->trace.solids[step.subject].leaves.front())),
                                     &TreeRow::operand);
        live_ = live == rows_.end() ? -1 : static_cast<int>(live - rows_.begin());
        show_rows(static_cast<int>(rows_.size()), live_);
    }

private:
    void paint_row(QPainter& painter, const QRectF& place, int index) const override {
        const TreeRow& row = rows_[index];
        const Tree::Node& operand = film_->nodes[row.operand];
        const bool takes_part = film_->nodes.holds(film_->node, row.result);
        if (row.result == film_->node) fill_row(painter, place, theme().selected);
        if (index == live_)
            fill_row(painter, {place.left(), place.top() + 3, 3, place.height() - 6},
                     theme().warning);

        QRectF rest = place.adjusted(8 + 14 * std::min<Index>(row.depth, 8), 0, -4, 0);
        const Token op = row.result == film_->node ? film_->subject.op.value_or(row.op) : row.op;
        set_font(painter, op == Token::complement ? 10 : 13);
        write(painter, rest, takes_part ? theme().text : theme().faint, to_qt(symbol_of(op)));
        rest.adjust(20, 0, 0, 0);
        set_font(painter, 13);
        if (operand.op != Token::leaf)
            return write(painter, rest, takes_part ? theme().muted : theme().faint,
                         '(' + count_of(leaves_under(row.operand), "operand") + ')');
        QColor colour = to_qt(operand_colour(operand.leaf));
        colour.setAlpha(takes_part ? 255 : 80);
        fill_row(painter, {rest.left(), rest.center().y() - 5, 10, 10}, colour);
        write(painter, rest.adjusted(17, 0, 0, 0), takes_part ? theme().text : theme().faint,
              to_qt(last_name(film_->whole.leaves[operand.leaf].path)));
    }

    Index leaves_under(Index node) const {
        Index last = node;
        while (film_->nodes[last].op != Token::leaf) --last;
        return film_->nodes[last].leaf - film_->nodes[film_->nodes[node].first].leaf + 1;
    }

    QString tip_of(int index) const override {
        const Tree::Node& operand = film_->nodes[rows_[index].operand];
        return QString("Node %1").arg(rows_[index].result + 1) +
               (operand.op == Token::leaf ? ": " + to_qt(film_->whole.leaves[operand.leaf].path)
                                          : "");
    }

    void choose(int index) override {
        session_.explain_again(
            [node = rows_[index].result, root = film_->nodes.root()](Subject& subject) {
                subject.node = node == root ? std::nullopt : std::optional(node);
                subject.op.reset();
            });
    }

    std::shared_ptr<const Film> film_;
    std::vector<TreeRow> rows_;
    int live_ = -1;
};

class RayPage : public ListPage {
public:
    explicit RayPage(Session& session)
        : ListPage(session, "intervals", 38,
                   "Where the ray is inside each operand, and what each operator makes of that. "
                   "Click a line to see it on the ray.") {}

    void follow(const Playback& playback) override {
        story_ = playback.ray();
        chosen_ = static_cast<int>(playback.ray_row);
        show_rows(static_cast<int>(story_->rows.size()), chosen_);
    }

private:
    void paint_row(QPainter& painter, const QRectF& place, int index) const override {
        const RayStory::Row& row = story_->rows[index];
        if (index == chosen_) fill_row(painter, place, theme().selected);
        set_font(painter, 12, !row.is_leaf);
        write(painter, {place.left() + 6, place.top() + 2, place.width() - 12, 18}, theme().text,
              to_qt(row.label));
        const QRectF track(place.left() + 6, place.top() + 22, place.width() - 12, 10);
        painter.fillRect(track.adjusted(0, 4.5, 0, -4.5), theme().faint);
        const auto x_of = [&](double distance) {
            const auto [start, end] = story_->range;
            return track.left() +
                   track.width() * std::clamp((distance - start) / (end - start), 0.0, 1.0);
        };
        painter.setPen(Qt::NoPen);
        painter.setBrush(to_qt(row.colour));
        for (const auto& [in, out] : row.intervals)
            painter.drawRoundedRect(
                QRectF(x_of(in), track.top(), std::max(x_of(out) - x_of(in), 1.5), track.height()),
                2, 2);
    }

    QString tip_of(int index) const override {
        return to_qt(to_text(story_->rows[index].intervals,
                             millimetres_per_unit(session_.bench.editor.document.database())));
    }

    void choose(int index) override { session_.bench.run(fmt::format("film row {}", index + 1)); }

    std::shared_ptr<const RayStory> story_;
    int chosen_ = 0;
};

} // namespace

PanelPage* make_tree_page(Session& session) {
    return new TreePage(session);
}

PanelPage* make_ray_page(Session& session) {
    return new RayPage(session);
}

} // namespace mortise::debugger
